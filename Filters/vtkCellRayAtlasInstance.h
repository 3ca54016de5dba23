/**
 * @class vtkCellRayAtlasInstance
 * @brief The mean of an atlas, plus its modes times some weights.
 *
 * The output shares all that has not changed with the input. The cell array `Folded` marks the
 * cells that have turned flat or inside out, and the field array `NumberOfFoldedCells` counts them.
 *
 * @sa vtkCellRayShapeAtlas
 */
#ifndef vtkCellRayAtlasInstance_h
#define vtkCellRayAtlasInstance_h

#include "vtkCellRayFiltersModule.h"

#include <vtkUnstructuredGridAlgorithm.h>

#include <memory>
#include <vector>

class VTKCELLRAYFILTERS_EXPORT vtkCellRayAtlasInstance : public vtkUnstructuredGridAlgorithm
{
public:
  static vtkCellRayAtlasInstance* New();
  vtkTypeMacro(vtkCellRayAtlasInstance, vtkUnstructuredGridAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  ///@{
  /// In standard deviations, from the first mode on. Modes without a weight get zero.
  void RemoveAllWeights();
  void AddWeight(double weight);
  void RemoveAllDensityWeights();
  void AddDensityWeight(double weight);
  ///@}

  ///@{
  /// Of the last update: the atlas's modes of shape, and the output's folded cells.
  vtkGetMacro(NumberOfModes, int);
  vtkGetMacro(NumberOfFoldedCells, int);
  ///@}

protected:
  vtkCellRayAtlasInstance();
  ~vtkCellRayAtlasInstance() override;

  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  vtkCellRayAtlasInstance(const vtkCellRayAtlasInstance&) = delete;
  void operator=(const vtkCellRayAtlasInstance&) = delete;

  std::vector<double> Weights, DensityWeights;
  int NumberOfModes = -1;
  int NumberOfFoldedCells = 0;

  struct vtkInternals;
  std::unique_ptr<vtkInternals> Internals;
};

#endif
