// The arrays of an atlas. They are a stored format, which docs/atlas.md describes: every later
// release must open what this one writes.
#ifndef CellRayAtlas_h
#define CellRayAtlas_h

#include "CellRayCore.h"
#include "CellRayDataset.h"

#include <cellray/atlas.h>

#include <vtkUnstructuredGrid.h>

#include <memory>

namespace cellray
{

/// Of the field data, whose components are 1 unless said.
VTKCELLRAYFILTERS_EXPORT void AddFieldValues(vtkDataObject* data, const std::string& name,
  const std::vector<double>& values, int components = 1);
VTKCELLRAYFILTERS_EXPORT void AddFieldCount(vtkDataObject* data, const char* name, size_t count);

/// Where an atlas's density lies. No name: it has none.
struct Density
{
  std::string Name;
  cr_location Location = CR_AT_CELLS;

  int GetAssociation() const
  {
    return this->Location == CR_AT_POINTS ? vtkDataObject::POINT : vtkDataObject::CELL;
  }

  /// The array that holds the values of a field that lies like this one.
  std::string ValuesOf(const std::string& field) const
  {
    return this->Location == CR_BERNSTEIN ? field + BernsteinSuffix : field;
  }
};

/// Both take over the arrays of `statistics`. The shapes come first, and make the mesh an atlas.
void StoreShapes(
  cr_statistics& statistics, const std::vector<std::string>& subjects, vtkUnstructuredGrid* mesh);
void StoreDensities(
  cr_statistics& statistics, const Density& density, size_t subjects, vtkUnstructuredGrid* mesh);

/// Removes every array that the format, or an instance, adds to a mesh.
void RemoveAtlasArrays(vtkDataSet* mesh);

class VTKCELLRAYFILTERS_EXPORT Atlas
{
public:
  /// Whether the data claims to be one.
  static bool IsOne(vtkDataSet* data);

  /// False, with an error, for anything but a whole atlas of a version that is known.
  bool Open(vtkDataSet* data, Report& report);

  /// Null, with an error, for weights that cannot be used. Arrays that do not change are shared
  /// with the atlas, or with the instance before.
  vtkSmartPointer<vtkUnstructuredGrid> MakeInstance(
    const std::vector<double>& weights, const std::vector<double>& densityWeights, Report& report);

  const cr_atlas* Get() const { return this->Shapes.get(); }
  size_t GetModeCount() const { return this->ShapeModes.size(); }
  const Density& GetDensity() const { return this->Field; }
  Dataset& GetDataset() { return *this->Geometry; }
  size_t GetFoldedCount() const { return this->FoldedCount; }

private:
  bool OpenDensity(Report& report);
  bool LendModes(const std::string& kind, const Density& layout, const cr_array& mean,
    std::vector<cr_array>& modes, Report& report);
  bool MixDensity(const std::vector<double>& weights, Report& report);

  vtkSmartPointer<vtkUnstructuredGrid> Mean, Plain; ///< Plain: no modes, and the last density
  std::unique_ptr<Dataset> Geometry;
  ArrayLender Lender;
  Density Field;
  cr_array MeanDensity{};
  std::vector<cr_array> ShapeModes, DensityModes;
  std::unique_ptr<cr_atlas, void (*)(cr_atlas*)> Shapes{ nullptr, &cr_atlas_destroy };
  std::vector<double> DensityWeights;
  size_t FoldedCount = 0;
};

}

#endif
