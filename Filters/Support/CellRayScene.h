// The core's scene of a VTK data object, updated when the data or the choice of arrays changes.
#ifndef CellRayScene_h
#define CellRayScene_h

#include "CellRayCommunicator.h"
#include "CellRayCore.h"
#include "CellRayDataset.h"

#include <cellray/scene.h>

#include <vtkTimeStamp.h>

#include <memory>
#include <utility>
#include <vector>

namespace cellray
{

class VTKCELLRAYFILTERS_EXPORT Scene
{
public:
  struct Request
  {
    /// For radiographs. An attenuation with no name is the active scalars, else the first array,
    /// else 1; an emission with no name is none.
    FieldChoice Attenuation, Emission;
    /// For looks, in their place; and with no name, likewise.
    FieldChoice Scalars, OpacityScalars;
    bool ForLooks = false;
    double Tolerance = CR_DEFAULT_TOLERANCE;
    cr_reconstruction Reconstruction = CR_BARYCENTRIC;
    /// Of which the data is one piece. All ranks then call each method.
    cellray::Communicator Communicator;
    bool AllowsEmpty = false;    ///< Data without any cell is no error.
    bool TakesCylinders = false; ///< Else they are lines, and skipped. Not for looks.

    /// The field that decides how much light is stopped, and the other one.
    std::pair<FieldChoice&, FieldChoice&> Fields();
  };

  /// Whether Update would do nothing, or fail again.
  bool IsCurrent(vtkDataObject* data, const Request& request) const;

  /// Null after a failure, which is reported.
  const cr_scene* Update(
    vtkDataObject* data, const Request& request, Report& report, double from, double to);

  /// Until the next change of the data, Get gives what lies in this rank's region, from all ranks.
  /// No regions end that. With a matrix, which takes the data to their space, they tile a box.
  bool Distribute(const std::vector<Box>& regions, const double* matrix, Report& report);

  /// Regions that tile space, each with about the same share. None after a failure.
  std::vector<Box> Divide(Report& report) const;

  const cr_scene* Get() const { return (this->Regional ? this->Regional : this->Prepared).get(); }

  /// This rank's own cells, whatever was distributed.
  cr_scene* GetOwn() { return this->Prepared.get(); }

  /// Whether this rank has cylinders, and any that may show nothing though they are in view.
  bool HasCylinders() const { return this->CylinderCount > 0; }
  bool MayVanish() const { return this->CylindersMayVanish; }

  /// The name of the first of Request::Fields, also where it was left open. Empty for the
  /// constant 1.
  const std::string& GetName() const { return this->Name; }

  /// The array that an open choice came to.
  const FieldChoice& GetChoice() const { return this->Choice; }

  /// When the geometry was last made, when the fields were, and when the points moved.
  vtkMTimeType GetGeometryTime() const { return this->Shaped; }
  vtkMTimeType GetMadeTime() const { return this->Made; }
  vtkMTimeType GetMovedTime() const { return this->Moved; }

  struct Outline
  {
    vtkMTimeType Made = 0;
    double Lengths[3]{};
  };
  Outline GetOutline() const;

  /// Whether the points have at most moved since, and each side is within a quarter of its length.
  bool IsLike(const Outline& earlier) const;

private:
  bool Prepare(vtkDataObject* data, Request request, Report& report, double from, double to);

  std::unique_ptr<cr_scene, void (*)(cr_scene*)> Prepared{ nullptr, &cr_scene_destroy },
    Regional{ nullptr, &cr_scene_destroy };
  std::vector<double> Distribution; // the regions and the matrix
  std::vector<vtkMTimeType> Times;
  vtkTimeStamp Shaped, Made, Moved;
  Request Requested;
  FieldChoice Choice;
  std::string Name;
  size_t CylinderCount = 0;
  bool Cancelled = false; // unlike a failure, that is worth trying again
  bool CylindersMayVanish = false;
};

}

#endif
