/**
 * @class vtkCellRayBCCResample
 * @brief Samples a dataset on a body-centred cubic lattice.
 *
 * The input is any dataset with 3D cells, or a composite of them. The output is an image with the
 * corners' samples as the point array NAME, and the centres' as the cell array NAME_bcc.
 */
#ifndef vtkCellRayBCCResample_h
#define vtkCellRayBCCResample_h

#include "vtkCellRayArraySelection.h"
#include "vtkCellRayFiltersModule.h"

#include <vtkImageAlgorithm.h>

class VTKCELLRAYFILTERS_EXPORT vtkCellRayBCCResample : public vtkImageAlgorithm
{
public:
  static vtkCellRayBCCResample* New();
  vtkTypeMacro(vtkCellRayBCCResample, vtkImageAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  /// A point or cell array; of a vector, the magnitude. The default is the active scalars.
  /// The first three arguments are ignored.
  void SelectScalars(int, int, int, int association, const char* name)
  {
    this->Scalars.Set(this, association, name);
  }

  ///@{
  /// The cube's edge. The default, 0, keeps the input's band limit with 29.3% fewer samples.
  vtkSetMacro(CellSize, double);
  vtkGetMacro(CellSize, double);
  ///@}

protected:
  vtkCellRayBCCResample() = default;
  ~vtkCellRayBCCResample() override = default;

  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestInformation(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestUpdateExtent(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  vtkCellRayBCCResample(const vtkCellRayBCCResample&) = delete;
  void operator=(const vtkCellRayBCCResample&) = delete;

  vtkCellRayArraySelection Scalars;
  double CellSize = 0;
};

#endif
