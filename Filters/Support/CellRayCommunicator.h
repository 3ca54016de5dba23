// The ranks of an MPI job, as the core's communicator. Every rank must make the same calls.
#ifndef CellRayCommunicator_h
#define CellRayCommunicator_h

#include "CellRayCore.h"

#include <cellray/parallel.h>

#include <vtkSmartPointer.h>

#include <array>
#include <functional>
#include <optional>
#include <vector>

class vtkInformationVector;
class vtkMultiProcessController;

namespace cellray
{

using Box = std::array<double, 6>;

class VTKCELLRAYFILTERS_EXPORT Communicator
{
public:
  /// Of one, or of all ranks.
  explicit Communicator(bool all = false);

  /// Of all ranks, if the output is asked for as a piece for each. Only rank 0 then reports.
  Communicator(vtkInformation* output, Report& report);

  explicit operator bool() const { return this->Controller != nullptr; }
  const cr_communicator* ForCore() const { return *this ? &this->Core : nullptr; }
  int GetRank() const { return this->Core.rank; }
  int GetSize() const { return this->Core.rank_count; }

  /// Whether all ranks succeeded. Rank 0 reports the cause, if it was another's.
  bool Agree(bool succeeded, Report& report) const;

  double Sum(double value) const;
  double Largest(double value) const;
  void Least(float* values, size_t count) const;

  /// The text of the first rank that has any.
  std::string FirstText(std::string text) const;

  /// Every rank's.
  std::vector<Box> Collect(const Box& box) const;

  /// On rank 0, the whole of which each rank has a piece; on the others, null.
  vtkSmartPointer<vtkDataObject> Gather(vtkDataObject* piece) const;

private:
  vtkMultiProcessController* Controller = nullptr;
  cr_communicator Core{ sizeof(cr_communicator), 0, 1 };
};

/// Refuses a request for one piece of several, unless the other ranks are asked for the rest. The
/// result would be that of a part of the input.
VTKCELLRAYFILTERS_EXPORT bool CheckPieces(vtkInformation* request, Report& report);

/// For the start of a RequestData that needs whole inputs. Where they are pieces, it is called
/// again on rank 0 with the whole, and this is its result on all ranks.
VTKCELLRAYFILTERS_EXPORT std::optional<int> RunOnRankZero(vtkAlgorithm* filter,
  vtkInformationVector** inputs, const std::function<int(vtkInformationVector**)>& requestData);

/// Lets a piece of an image see that many layers of its neighbours.
VTKCELLRAYFILTERS_EXPORT void RequestImageGhosts(vtkInformation* input, int layers);

/// For a BCC lattice, by any reconstruction.
constexpr int LatticeGhosts = 2;

}

#endif
