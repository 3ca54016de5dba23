/**
 * @class vtkCellRayBCCGrid
 * @brief Lays the Delaunay tetrahedra of a body-centred cubic lattice over a dataset.
 *
 * The input is any dataset with 3D cells, or a composite of them. The output has twelve tetrahedra
 * a cube, with the scalars at their points. A BCC lattice is taken as it is, whatever CellSize is.
 */
#ifndef vtkCellRayBCCGrid_h
#define vtkCellRayBCCGrid_h

#include "vtkCellRayArraySelection.h"
#include "vtkCellRayFiltersModule.h"

#include <vtkUnstructuredGridAlgorithm.h>

class VTKCELLRAYFILTERS_EXPORT vtkCellRayBCCGrid : public vtkUnstructuredGridAlgorithm
{
public:
  static vtkCellRayBCCGrid* New();
  vtkTypeMacro(vtkCellRayBCCGrid, vtkUnstructuredGridAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  /// A point or cell array; of a vector, the magnitude. The default is the active scalars.
  /// The first three arguments are ignored.
  void SelectScalars(int, int, int, int association, const char* name)
  {
    this->Scalars.Set(this, association, name);
  }

  ///@{
  /// The cube's edge. The default, 0, is 1/32 of the input's diagonal.
  vtkSetMacro(CellSize, double);
  vtkGetMacro(CellSize, double);
  ///@}

  ///@{
  /// Tetrahedra are kept where the input reaches these values. The default is all.
  vtkSetVector2Macro(ValueRange, double);
  vtkGetVector2Macro(ValueRange, double);
  ///@}

  ///@{
  /// Draws the outer vertices onto the surface of that region, without inverting a cell.
  vtkSetMacro(FitBoundary, bool);
  vtkGetMacro(FitBoundary, bool);
  vtkBooleanMacro(FitBoundary, bool);
  ///@}

protected:
  vtkCellRayBCCGrid() = default;
  ~vtkCellRayBCCGrid() override = default;

  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestUpdateExtent(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  vtkCellRayBCCGrid(const vtkCellRayBCCGrid&) = delete;
  void operator=(const vtkCellRayBCCGrid&) = delete;

  vtkCellRayArraySelection Scalars;
  double CellSize = 0;
  double ValueRange[2] = { VTK_DOUBLE_MIN, VTK_DOUBLE_MAX };
  bool FitBoundary = false;
};

#endif
