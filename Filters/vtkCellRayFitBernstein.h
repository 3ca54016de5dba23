/**
 * @class vtkCellRayFitBernstein
 * @brief Fits a polynomial on each tetrahedron to a volume, by least squares.
 *
 * Port 0 takes the tetrahedra. Port 1 takes the volume: any dataset with 3D cells, or a composite
 * of them; without one, the input is its own volume. The output is a Bernstein field named as the
 * scalars, or Bezier cells, with the RMS error of each cell in `FitError`.
 */
#ifndef vtkCellRayFitBernstein_h
#define vtkCellRayFitBernstein_h

#include "vtkCellRayArraySelection.h"
#include "vtkCellRayFiltersModule.h"

#include <vtkUnstructuredGridAlgorithm.h>

namespace cellray
{
class Report;
class Scene;
}

class VTKCELLRAYFILTERS_EXPORT vtkCellRayFitBernstein : public vtkUnstructuredGridAlgorithm
{
public:
  static vtkCellRayFitBernstein* New();
  vtkTypeMacro(vtkCellRayFitBernstein, vtkUnstructuredGridAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  void SetVolumeConnection(vtkAlgorithmOutput* volume) { this->SetInputConnection(1, volume); }

  /// A point or cell array of the volume; of a vector, the magnitude. The default is the active
  /// scalars. The first three arguments are ignored.
  void SelectScalars(int, int, int, int association, const char* name)
  {
    this->Scalars.Set(this, association, name);
  }

  ///@{
  /// From 0 to 6. The default is 3.
  vtkSetMacro(Degree, int);
  vtkGetMacro(Degree, int);
  ///@}

  ///@{
  /// Makes the field continuous from cell to cell.
  vtkSetMacro(Continuous, bool);
  vtkGetMacro(Continuous, bool);
  vtkBooleanMacro(Continuous, bool);
  ///@}

  ///@{
  /// Keeps the field within the range of the volume's values.
  vtkSetMacro(Bounded, bool);
  vtkGetMacro(Bounded, bool);
  vtkBooleanMacro(Bounded, bool);
  ///@}

  enum OutputCellKinds
  {
    COEFFICIENTS = 0,
    BEZIER = 1
  };

  ///@{
  /// The input's tetrahedra with coefficients in cell data (the default), or Bezier tetrahedra.
  vtkSetClampMacro(OutputCells, int, COEFFICIENTS, BEZIER);
  vtkGetMacro(OutputCells, int);
  ///@}

protected:
  vtkCellRayFitBernstein();
  ~vtkCellRayFitBernstein() override = default;

  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestUpdateExtent(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  vtkCellRayFitBernstein(const vtkCellRayFitBernstein&) = delete;
  void operator=(const vtkCellRayFitBernstein&) = delete;

  bool Fit(vtkUnstructuredGrid* input, const cellray::Scene& volume, vtkUnstructuredGrid* result,
    size_t& outside, cellray::Report& report);

  vtkCellRayArraySelection Scalars;
  int Degree = 3;
  bool Continuous = false;
  bool Bounded = false;
  int OutputCells = COEFFICIENTS;
};

#endif
