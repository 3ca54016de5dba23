/**
 * @class vtkCellRayBezierVolume
 * @brief Convolves an image with a smooth kernel, giving a continuous cubic field on tetrahedra.
 *
 * The input is an image, or a composite that holds just one. The output has six tetrahedra a voxel,
 * with a Bernstein field named as the scalars, or as Bezier cells. The field data `KernelFitError`
 * holds the relative RMS difference between the kernel and the piecewise cubic that stands for it.
 */
#ifndef vtkCellRayBezierVolume_h
#define vtkCellRayBezierVolume_h

#include "vtkCellRayArraySelection.h"
#include "vtkCellRayFiltersModule.h"

#include <vtkUnstructuredGridAlgorithm.h>

namespace cellray
{
class Report;
}

class VTKCELLRAYFILTERS_EXPORT vtkCellRayBezierVolume : public vtkUnstructuredGridAlgorithm
{
public:
  static vtkCellRayBezierVolume* New();
  vtkTypeMacro(vtkCellRayBezierVolume, vtkUnstructuredGridAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  /// A point or cell array; of a vector, the magnitude. The default is the active scalars.
  /// The first three arguments are ignored.
  void SelectScalars(int, int, int, int association, const char* name)
  {
    this->Scalars.Set(this, association, name);
  }

  enum Kernels
  {
    B_SPLINE = 0,
    CATMULL_ROM = 1,
    MITCHELL_NETRAVALI = 2,
    GAUSSIAN = 3,
    WINDOWED_SINC = 4
  };

  ///@{
  /// The default is the B-spline.
  vtkSetClampMacro(Kernel, int, B_SPLINE, WINDOWED_SINC);
  vtkGetMacro(Kernel, int);
  ///@}

  ///@{
  /// The parameters of the Mitchell-Netravali kernel, from 0 to 1. Both default to 1/3.
  vtkSetMacro(MitchellB, double);
  vtkGetMacro(MitchellB, double);
  vtkSetMacro(MitchellC, double);
  vtkGetMacro(MitchellC, double);
  ///@}

  ///@{
  /// Of the Gaussian, in samples, from 0.25 to 3. The default is 0.6.
  vtkSetMacro(StandardDeviation, double);
  vtkGetMacro(StandardDeviation, double);
  ///@}

  ///@{
  /// Of the Gaussian and the windowed sinc, in samples, from 1 to 3. The default is 3.
  vtkSetMacro(KernelRadius, int);
  vtkGetMacro(KernelRadius, int);
  ///@}

  ///@{
  /// Tetrahedra are kept where the field can reach these values. The default is all, which
  /// is refused past 16 million of them.
  vtkSetVector2Macro(ValueRange, double);
  vtkGetVector2Macro(ValueRange, double);
  ///@}

  enum OutputCellKinds
  {
    COEFFICIENTS = 0,
    BEZIER = 1
  };

  ///@{
  /// Linear tetrahedra with coefficients in cell data (the default), or Bezier tetrahedra.
  vtkSetClampMacro(OutputCells, int, COEFFICIENTS, BEZIER);
  vtkGetMacro(OutputCells, int);
  ///@}

protected:
  vtkCellRayBezierVolume() = default;
  ~vtkCellRayBezierVolume() override = default;

  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestUpdateExtent(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  vtkCellRayBezierVolume(const vtkCellRayBezierVolume&) = delete;
  void operator=(const vtkCellRayBezierVolume&) = delete;

  bool Convolve(
    vtkDataObject* input, bool isPiece, vtkUnstructuredGrid* result, cellray::Report& report);

  vtkCellRayArraySelection Scalars;
  int Kernel = B_SPLINE;
  double MitchellB = 1.0 / 3;
  double MitchellC = 1.0 / 3;
  double StandardDeviation = 0.6;
  int KernelRadius = 3;
  double ValueRange[2] = { VTK_DOUBLE_MIN, VTK_DOUBLE_MAX };
  int OutputCells = COEFFICIENTS;
};

#endif
