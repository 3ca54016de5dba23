/**
 * @class vtkCellRayShapeAtlas
 * @brief The mean and the principal modes of meshes that have one connectivity.
 *
 * The input is a composite of the meshes, or a connection for each. The output is the mean mesh,
 * with the modes of the shape and of one density as arrays. The manual describes those arrays.
 *
 * @sa vtkCellRayAtlasInstance vtkCellRayRegisterToRadiographs
 */
#ifndef vtkCellRayShapeAtlas_h
#define vtkCellRayShapeAtlas_h

#include "vtkCellRayArraySelection.h"
#include "vtkCellRayFiltersModule.h"

#include <vtkUnstructuredGridAlgorithm.h>

class VTKCELLRAYFILTERS_EXPORT vtkCellRayShapeAtlas : public vtkUnstructuredGridAlgorithm
{
public:
  static vtkCellRayShapeAtlas* New();
  vtkTypeMacro(vtkCellRayShapeAtlas, vtkUnstructuredGridAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  enum Alignments
  {
    NONE = 0,
    RIGID = 1,
    SIMILARITY = 2 ///< also gives each mesh the mean size
  };

  ///@{
  /// What is taken out of the meshes first. The default is NONE.
  vtkSetClampMacro(Alignment, int, NONE, SIMILARITY);
  vtkGetMacro(Alignment, int);
  ///@}

  ///@{
  /// At most this many modes of the shape (10), and of the density (5), are kept.
  vtkSetMacro(NumberOfModes, int);
  vtkGetMacro(NumberOfModes, int);
  vtkSetMacro(NumberOfDensityModes, int);
  vtkGetMacro(NumberOfDensityModes, int);
  ///@}

  /// A point or cell array. No name, or "Automatic", prefers a Bernstein field, then the active
  /// scalars. The first three arguments are ignored.
  void SelectDensity(int, int, int, int association, const char* name)
  {
    this->Density.Set(this, association, name);
  }

protected:
  vtkCellRayShapeAtlas() = default;
  ~vtkCellRayShapeAtlas() override = default;

  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  vtkCellRayShapeAtlas(const vtkCellRayShapeAtlas&) = delete;
  void operator=(const vtkCellRayShapeAtlas&) = delete;

  int Alignment = NONE;
  int NumberOfModes = 10;
  int NumberOfDensityModes = 5;
  vtkCellRayArraySelection Density;
};

#endif
