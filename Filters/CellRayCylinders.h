// Generalised cylinders as they are stored in a dataset, and their way into a scene.
#ifndef CellRayCylinders_h
#define CellRayCylinders_h

#include "CellRayCylinderNames.h"
#include "CellRayScene.h"

#include <Scene/scene_cylinders.h>

class vtkPolyData;

namespace cellray
{

/// Takes over the arrays of `sections`.
void StoreCylinders(
  cr_lines& sections, const cr_style& style, double attenuation, vtkPolyData* data);

/// Of a dataset, or any block of a composite.
VTKCELLRAYFILTERS_EXPORT bool HasCylinders(vtkDataObject* data);

/// How far the matter reaches beyond the dataset's points: zero unless it holds cylinders.
double CylinderMargin(vtkDataSet* data);

/// The blocks of a scene that are cylinders.
class CylinderBlocks
{
public:
  /// Takes them out of `blocks`, if the request allows cylinders. Where the attenuation that is
  /// asked for is only theirs, it is left open for the other blocks.
  CylinderBlocks(std::vector<vtkDataSet*>& blocks, Scene::Request& request);

  bool IsEmpty() const { return this->Blocks.empty(); }
  bool Have(const std::string& array) const;

  /// Failures are reported.
  bool AddTo(
    cr_scene* scene, const Scene::Request& request, Report& report, double from, double to) const;

private:
  std::vector<vtkDataSet*> Blocks;
  std::string Missing; ///< an array that was asked for, and that no block of any kind has
};

}

#endif
