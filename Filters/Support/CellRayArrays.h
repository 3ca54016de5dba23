// Arrays between VTK and the core, and the names of the arrays that CellRay stores.
#ifndef CellRayArrays_h
#define CellRayArrays_h

#include "vtkCellRayFiltersModule.h"

#include <cellray/cells.h>
#include <cellray/data.h>
#include <cellray/status.h>

#include <vtkDataArray.h>
#include <vtkSmartPointer.h>

#include <string>
#include <vector>

class vtkUnstructuredGrid;

namespace cellray
{

constexpr const char* BernsteinSuffix = "_bernstein";
constexpr const char* LatticeSuffix = "_bcc";
constexpr const char* PointKeyName = "CellRayPointKey";
constexpr const char* CellKeyName = "CellRayCellKey";
constexpr const char* ShapeModePrefix = "ShapeMode";
constexpr const char* FoldedName = "Folded";

bool IsBernsteinName(const std::string& name);

/// The error's text.
inline std::string MissingArray(const std::string& name)
{
  return "There is no numeric point or cell array named '" + name + "'.";
}

/// Arrays that nobody means when a field is asked for.
VTKCELLRAYFILTERS_EXPORT bool IsBookkeeping(const std::string& name);

/// Lends VTK's arrays to the core, and keeps them alive.
class ArrayLender
{
public:
  /// Copies only an array that is not laid out as tuples in memory. Null gives an absent array.
  cr_array Lend(vtkDataArray* array);

private:
  std::vector<vtkSmartPointer<vtkDataArray>> Arrays;
};

/// Takes over memory that the core allocated, and clears `values`.
vtkSmartPointer<vtkDataArray> AdoptArray(
  double*& values, size_t tuples, int components, const std::string& name);
vtkSmartPointer<vtkDataArray> AdoptArray(
  float*& values, size_t tuples, int components, const std::string& name);

/// Likewise, for a VTK array of integers of the same size.
template <typename Array, typename Integer>
vtkSmartPointer<Array> AdoptIntegers(Integer*& values, size_t count, const char* name = nullptr)
{
  static_assert(sizeof(Integer) == sizeof(typename Array::ValueType));
  auto array = vtkSmartPointer<Array>::New();
  array->SetName(name);
  array->SetVoidArray(values, static_cast<vtkIdType>(count), 0, Array::VTK_DATA_ARRAY_FREE);
  values = nullptr;
  return array;
}

/// Takes over all arrays of `cells`. Their values become the active point scalars.
void AdoptCells(cr_cells& cells, int cellType, const std::string& name, vtkUnstructuredGrid* grid);

/// The means name the field, and become the active cell scalars.
void AddBernsteinField(
  vtkDataArray* means, vtkDataArray* coefficients, int degree, vtkUnstructuredGrid* grid);

/// Stores the keys that show a later cut. `mesh` has the cells of `grid`.
cr_status AddKeys(const cr_mesh& mesh, vtkUnstructuredGrid* grid, cr_report* report);

}

#endif
