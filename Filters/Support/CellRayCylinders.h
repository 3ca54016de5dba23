// Generalised cylinders as they are stored in a dataset, and their way into a scene.
#ifndef CellRayCylinders_h
#define CellRayCylinders_h

#include "CellRayCylinderNames.h"
#include "CellRayScene.h"

#include <cellray/cylinders.h>

#include <memory>

class vtkPolyData;

namespace cellray
{

/// Takes over the arrays of `sections`. Of `options`, the sections, ids and fields are not read.
void StoreCylinders(
  cr_lines& sections, const cr_cylinders& options, double attenuation, vtkPolyData* data);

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

  bool Have(const std::string& array) const;

  /// Reads the blocks for Get. False after a failure, which is reported.
  bool Describe(const Scene::Request& request, Report& report);

  /// One for each block. They point into this object, and hold until the next Describe.
  const std::vector<cr_cylinders>& Get() const { return this->Described; }

private:
  struct Storage;

  std::vector<vtkDataSet*> Blocks;
  std::string Missing; ///< an array that was asked for, and that no block of any kind has
  std::vector<cr_cylinders> Described;
  std::vector<std::shared_ptr<Storage>> Storages; ///< what each of those points into
};

}

#endif
