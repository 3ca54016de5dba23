// The radiographs that a model is registered to, as the core sees them.
#ifndef CellRayTargets_h
#define CellRayTargets_h

#include "CellRayArrays.h"
#include "CellRayCore.h"

#include <cellray/registration.h>

#include <array>
#include <string>
#include <vector>

class vtkInformationVector;

namespace cellray
{

/// The extent of a stack that holds every picture of a port. It brings the port up to date.
std::array<int, 6> PredictStack(vtkInformationVector* port, const std::string& array);

class Targets
{
public:
  struct Request
  {
    std::string Array, MaskArray; ///< With no name: the active scalars, else the first array.
    bool Flip[2];
    std::vector<double> Matrices; ///< They take the place of those that the images carry.
    cr_beam Beam;                 ///< For images without matrices; the resolution is theirs.
    double AngleStep;
  };

  /// Each slice of each image is a view. False after a failure, which is reported.
  bool Read(vtkInformationVector* images, vtkInformationVector* masks, const Request& request,
    Report& report);

  const std::vector<cr_target>& Get() const { return this->Views; }

private:
  ArrayLender Lender;
  std::vector<double> Matrices;
  std::vector<cr_target> Views;
};

}

#endif
