// What every adapter needs in order to call the core. The CellRay*.h headers are not installed.
#ifndef CellRayCore_h
#define CellRayCore_h

#include "vtkCellRayFiltersModule.h"

#include <cellray/status.h>

#include <string>

class vtkAlgorithm;
class vtkBoundingBox;
class vtkDataObject;
class vtkImageData;
class vtkInformation;

namespace cellray
{

/// Passes the core's progress to an algorithm, and the core's failures to its error output.
class VTKCELLRAYFILTERS_EXPORT Report
{
public:
  explicit Report(vtkAlgorithm* algorithm);
  Report(const Report&) = delete;
  void operator=(const Report&) = delete;

  /// The argument for a call whose progress is the part [from, to] of the algorithm's.
  cr_report* For(double from, double to);

  /// The argument for a call that shows no progress.
  cr_report* Quiet();

  /// True for CR_OK. Anything else but a cancellation is reported as an error.
  bool Check(cr_status status);

  /// Always false. Where all ranks come to the same message, only rank 0 need say it.
  bool Fail(const char* message);
  void Warn(const char* message);
  void Silence(bool silent) { this->Silent = silent; }

  /// The last message of Fail.
  const std::string& GetFailure() const { return this->Failure; }

private:
  static bool Progress(void* context, double fraction);

  vtkAlgorithm* Algorithm;
  cr_report Core{};
  std::string Failure;
  bool Silent = false;
  double From = 0, To = 1;
};

/// Lets an input port take a dataset, or a composite of datasets as a whole.
VTKCELLRAYFILTERS_EXPORT void AcceptAnyData(vtkInformation* port);

/// Adds the bounds of a dataset or a composite.
VTKCELLRAYFILTERS_EXPORT void AddBounds(vtkDataObject* data, vtkBoundingBox& box);

/// Likewise, but without the ghost layers of images.
VTKCELLRAYFILTERS_EXPORT void AddOwnBounds(vtkDataObject* data, vtkBoundingBox& box);

/// The image that the data is, or holds and nothing else; otherwise null.
VTKCELLRAYFILTERS_EXPORT vtkImageData* OnlyImage(vtkDataObject* data);

/// Asks for all of an input, whatever part of the output was asked for.
VTKCELLRAYFILTERS_EXPORT void RequestWholeExtent(vtkInformation* input);

}

#endif
