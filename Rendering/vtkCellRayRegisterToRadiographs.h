/**
 * @class vtkCellRayRegisterToRadiographs
 * @brief Finds the pose, and the shape, at which a model's radiographs match some images.
 *
 * The inputs are the model (an atlas, or anything that vtkCellRayRadiograph takes), the target
 * images, and optional masks. Every slice of every target is a view.
 *
 * The outputs are the moved model, with the field arrays `Transform`, `Weights` and `Converged`;
 * a stack of red and cyan overlays; and a table with a row for every evaluation.
 *
 * @sa vtkCellRayShapeAtlas vtkCellRayRadiograph
 */
#ifndef vtkCellRayRegisterToRadiographs_h
#define vtkCellRayRegisterToRadiographs_h

#include "vtkCellRayArraySelection.h"
#include "vtkCellRayRenderingModule.h"

#include <vtkDataObjectAlgorithm.h>

#include <memory>
#include <vector>

class VTKCELLRAYRENDERING_EXPORT vtkCellRayRegisterToRadiographs : public vtkDataObjectAlgorithm
{
public:
  static vtkCellRayRegisterToRadiographs* New();
  vtkTypeMacro(vtkCellRayRegisterToRadiographs, vtkDataObjectAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  ///@{
  /// Ports 1 and 2 take images, or composites of them. There is one mask for all views, or one
  /// each.
  void RemoveAllTargets() { this->RemoveAllInputConnections(1); }
  void RemoveAllMasks() { this->RemoveAllInputConnections(2); }
  ///@}

  ///@{
  /// No name, or "Automatic", takes the active scalars, else the first array. A mask's array is
  /// looked for in the targets if there are no masks. The first three arguments are ignored.
  void SelectAttenuation(int, int, int, int association, const char* name)
  {
    this->Attenuation.Set(this, association, name);
  }
  void SelectTargetArray(int, int, int, int association, const char* name)
  {
    this->TargetArray.Set(this, association, name);
  }
  vtkSetMacro(MaskArray, std::string);
  vtkGetMacro(MaskArray, std::string);
  ///@}

  enum Metrics
  {
    MUTUAL_INFORMATION = 0,
    NORMALIZED_CROSS_CORRELATION = 1,
    GRADIENT_CORRELATION = 2
  };

  enum Polarities
  {
    AUTOMATIC = 0,
    DENSE_IS_BRIGHT = 1,
    DENSE_IS_DARK = 2
  };

  ///@{
  /// As in vtkCellRayRadiograph. The scale of the attenuation does not matter.
  vtkSetMacro(Units, int);
  vtkGetMacro(Units, int);
  ///@}

  ///@{
  /// The defaults are GRADIENT_CORRELATION and AUTOMATIC.
  vtkSetMacro(Metric, int);
  vtkGetMacro(Metric, int);
  vtkSetMacro(Polarity, int);
  vtkGetMacro(Polarity, int);
  ///@}

  ///@{
  /// Mirrors the targets and the masks.
  vtkSetMacro(FlipHorizontally, bool);
  vtkGetMacro(FlipHorizontally, bool);
  vtkSetMacro(FlipVertically, bool);
  vtkGetMacro(FlipVertically, bool);
  ///@}

  ///@{
  /// At most this many modes of an atlas are searched; the default is 10, and 0 is rigid.
  vtkSetMacro(NumberOfModes, int);
  vtkGetMacro(NumberOfModes, int);
  ///@}

  ///@{
  /// The start: the weights, then a rigid matrix by rows, then degrees about the model's centre,
  /// as vtkProp3D's orientation, and then a shift.
  void RemoveAllInitialWeights();
  void AddInitialWeight(double value);
  vtkSetVectorMacro(InitialTransform, double, 16);
  vtkGetVectorMacro(InitialTransform, double, 16);
  vtkSetVector3Macro(InitialRotation, double);
  vtkGetVector3Macro(InitialRotation, double);
  vtkSetVector3Macro(InitialTranslation, double);
  vtkGetVector3Macro(InitialTranslation, double);
  ///@}

  ///@{
  /// How far the pose may go from its start along or about each axis, and a weight from zero. A
  /// negative translation, the default, is a quarter of the model's diagonal.
  vtkSetVector3Macro(MaximumTranslation, double);
  vtkGetVector3Macro(MaximumTranslation, double);
  vtkSetVector3Macro(MaximumRotation, double);
  vtkGetVector3Macro(MaximumRotation, double);
  vtkSetMacro(MaximumWeight, double);
  vtkGetMacro(MaximumWeight, double);
  ///@}

  ///@{
  /// The search; see the manual.
  vtkSetMacro(ShapePenalty, double);
  vtkGetMacro(ShapePenalty, double);
  vtkSetMacro(WorkingResolution, int);
  vtkGetMacro(WorkingResolution, int);
  vtkSetMacro(NumberOfLevels, int);
  vtkGetMacro(NumberOfLevels, int);
  vtkSetMacro(MaximumEvaluations, int);
  vtkGetMacro(MaximumEvaluations, int);
  vtkSetMacro(MinimumCorrelation, double);
  vtkGetMacro(MinimumCorrelation, double);
  ///@}

  ///@{
  /// As in vtkCellRayRadiograph, for targets that carry no `ProjectionMatrices`. The distances have
  /// no default. A DetectorSize of 0 follows the spacing of the images.
  vtkSetMacro(Projection, int);
  vtkGetMacro(Projection, int);
  vtkSetVector3Macro(Isocenter, double);
  vtkGetVector3Macro(Isocenter, double);
  vtkSetVector3Macro(Direction, double);
  vtkGetVector3Macro(Direction, double);
  vtkSetVector3Macro(ViewUp, double);
  vtkGetVector3Macro(ViewUp, double);
  vtkSetMacro(SourceToIsocenter, double);
  vtkGetMacro(SourceToIsocenter, double);
  vtkSetMacro(SourceToDetector, double);
  vtkGetMacro(SourceToDetector, double);
  vtkSetVector2Macro(DetectorSize, double);
  vtkGetVector2Macro(DetectorSize, double);
  vtkSetMacro(AngleStep, double);
  vtkGetMacro(AngleStep, double);
  ///@}

  ///@{
  /// Twelve numbers a view, which replace all other geometry.
  void RemoveAllProjectionMatrices();
  void AddProjectionMatrixValue(double value);
  ///@}

protected:
  vtkCellRayRegisterToRadiographs();
  ~vtkCellRayRegisterToRadiographs() override;

  int FillInputPortInformation(int port, vtkInformation* info) override;
  int FillOutputPortInformation(int port, vtkInformation* info) override;
  int RequestDataObject(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestInformation(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestUpdateExtent(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  vtkCellRayRegisterToRadiographs(const vtkCellRayRegisterToRadiographs&) = delete;
  void operator=(const vtkCellRayRegisterToRadiographs&) = delete;

  vtkCellRayArraySelection Attenuation, TargetArray;
  std::string MaskArray;
  int Units = 0;
  int Metric = GRADIENT_CORRELATION;
  int Polarity = AUTOMATIC;
  bool FlipHorizontally = false;
  bool FlipVertically = false;
  int NumberOfModes = 10;
  std::vector<double> InitialWeights;
  double InitialTransform[16] = { 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1 };
  double InitialRotation[3] = { 0, 0, 0 };
  double InitialTranslation[3] = { 0, 0, 0 };
  double MaximumTranslation[3] = { -1, -1, -1 };
  double MaximumRotation[3] = { 30, 30, 30 };
  double MaximumWeight = 4;
  double ShapePenalty = 0.002;
  int WorkingResolution = 256;
  int NumberOfLevels = 4;
  int MaximumEvaluations = 1000;
  double MinimumCorrelation = 0.9;
  int Projection = 0;
  double Isocenter[3] = { VTK_DOUBLE_MAX, VTK_DOUBLE_MAX, VTK_DOUBLE_MAX };
  double Direction[3] = { 0, 0, -1 };
  double ViewUp[3] = { 0, 1, 0 };
  double SourceToIsocenter = 0;
  double SourceToDetector = 0;
  double DetectorSize[2] = { 0, 0 };
  double AngleStep = 90;
  std::vector<double> ProjectionMatrices;

  class vtkInternals;
  std::unique_ptr<vtkInternals> Internals;
};

#endif
