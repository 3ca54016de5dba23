#include "vtkCellRayRegisterToRadiographs.h"

#include "CellRayAtlas.h"
#include "CellRayCommunicator.h"
#include "CellRayRegistered.h"
#include "CellRayScene.h"
#include "CellRayTargets.h"
#include "vtkCellRayRadiograph.h"

#include <vtkCompositeDataSet.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkTable.h>

#include <algorithm>

vtkStandardNewMacro(vtkCellRayRegisterToRadiographs);

namespace
{

enum Inputs
{
  MODEL,
  TARGETS,
  MASKS
};

enum Outputs
{
  MOVED,
  OVERLAYS,
  HISTORY
};

constexpr double Prepared = 0.05; // of the progress

std::string NameOf(const vtkCellRayArraySelection& selection)
{
  return selection.Name == "Automatic" ? "" : selection.Name;
}

// The atlas that the input is, or holds as its only block.
vtkDataSet* FindAtlas(vtkDataObject* input)
{
  const auto blocks = vtkCompositeDataSet::GetDataSets(input);
  return blocks.size() == 1 && cellray::Atlas::IsOne(blocks[0]) ? blocks[0] : nullptr;
}

}

class vtkCellRayRegisterToRadiographs::vtkInternals
{
public:
  explicit vtkInternals(vtkCellRayRegisterToRadiographs& filter)
    : Filter(filter)
  {
  }

  bool PrepareModel(
    vtkDataObject* input, cellray::Atlas& atlas, cr_model& model, cellray::Report& report)
  {
    const vtkCellRayRegisterToRadiographs& f = this->Filter;
    vtkDataSet* mean = FindAtlas(input);
    if (input->IsA("vtkUniformGridAMR"))
    {
      return report.Fail("AMR data cannot be turned. Apply Merge Blocks.");
    }
    if (mean && !atlas.Open(mean, report))
    {
      return false;
    }
    cellray::Scene::Request request;
    request.TakesCylinders = true;
    cellray::FieldChoice& choice = request.Attenuation;
    choice = { f.Attenuation.Name, f.Attenuation.Association, CR_MAGNITUDE,
      f.Units == vtkCellRayRadiograph::HOUNSFIELD };
    if (mean && choice.Name.empty())
    {
      choice.Name = atlas.GetDensity().Name;
      choice.Association = atlas.GetDensity().GetAssociation();
    }
    model.scene = this->Scene.Update(input, request, report, 0, Prepared);
    if (model.scene && mean)
    {
      model.atlas = atlas.Get();
      atlas.GetDataset().FindField(this->Scene.GetChoice(), model.density);
    }
    return model.scene != nullptr;
  }

  cr_registration_options MakeOptions() const
  {
    const vtkCellRayRegisterToRadiographs& f = this->Filter;
    // The core numbers them the other way round, so that its zero is the default.
    const int metric = f.Metric == MUTUAL_INFORMATION ? int{ CR_MUTUAL_INFORMATION }
      : f.Metric == GRADIENT_CORRELATION              ? int{ CR_GRADIENT_CORRELATION }
                                                      : f.Metric;
    cr_registration_options options{ sizeof options, static_cast<cr_metric>(metric),
      static_cast<cr_polarity>(f.Polarity) };
    options.searched_modes = f.NumberOfModes;
    options.overlays = true;
    options.weights = f.InitialWeights.data();
    options.weight_count = f.InitialWeights.size();
    options.transform = f.InitialTransform;
    std::copy_n(f.InitialRotation, 3, options.rotation);
    std::copy_n(f.InitialTranslation, 3, options.translation);
    options.max_translation = f.MaximumTranslation;
    options.max_rotation = f.MaximumRotation;
    options.max_weight = &f.MaximumWeight;
    options.shape_penalty = &f.ShapePenalty;
    options.min_correlation = &f.MinimumCorrelation;
    options.resolution = f.WorkingResolution;
    options.levels = f.NumberOfLevels;
    options.max_evaluations = f.MaximumEvaluations;
    return options;
  }

  cellray::Targets::Request DescribeTargets() const
  {
    const vtkCellRayRegisterToRadiographs& f = this->Filter;
    return { NameOf(f.TargetArray), f.MaskArray, { f.FlipHorizontally, f.FlipVertically },
      f.ProjectionMatrices,
      { static_cast<cr_projection>(f.Projection),
        { f.Isocenter[0], f.Isocenter[1], f.Isocenter[2] },
        { f.Direction[0], f.Direction[1], f.Direction[2] },
        { f.ViewUp[0], f.ViewUp[1], f.ViewUp[2] }, f.SourceToIsocenter, f.SourceToDetector,
        { f.DetectorSize[0], f.DetectorSize[1] } },
      f.AngleStep };
  }

  void WarnUnlessConverged(const cr_registration& result, cellray::Report& report) const
  {
    const bool looksLikeCT = this->Filter.Units != vtkCellRayRadiograph::HOUNSFIELD &&
      cr_scene_summarize(this->Scene.Get()).range[0] < -500;
    if (!result.converged)
    {
      report.Warn((std::string("The registration has not converged. ") + result.warning +
        (looksLikeCT ? " If the model is a CT, set Units to Hounsfield." : ""))
                    .c_str());
    }
  }

  bool Run(vtkInformationVector** inputs, vtkInformationVector* outputs, cellray::Report& report)
  {
    vtkDataObject* data = vtkDataObject::GetData(inputs[MODEL]);
    cellray::Atlas atlas;
    cr_model model{ sizeof model };
    if (!this->PrepareModel(data, atlas, model, report))
    {
      return false;
    }
    const cr_registration_options options = this->MakeOptions();
    cellray::Targets targets;
    cr_registration result{ sizeof result };
    const std::unique_ptr<cr_registration, void (*)(cr_registration*)> releaser(
      &result, &cr_registration_release);
    if (!targets.Read(inputs[TARGETS], inputs[MASKS], this->DescribeTargets(), report) ||
      !report.Check(cr_registration_run(&model, targets.Get().data(), targets.Get().size(),
        &options, &result, report.For(Prepared, 1))))
    {
      return false;
    }
    const std::vector<double> weights(result.weights, result.weights + result.weight_count);
    const auto instance = model.atlas ? atlas.MakeInstance(weights, {}, report) : nullptr;
    if (model.atlas && !instance)
    {
      return false;
    }
    vtkDataObject::GetData(outputs, MOVED)->ShallowCopy(cellray::Move(data, instance, result));
    vtkNew<vtkImageData> stack;
    cellray::AdoptOverlays(result, targets.Get().size(), stack);
    vtkImageData::GetData(outputs, OVERLAYS)->ShallowCopy(stack);
    cellray::Tabulate(result, vtkTable::GetData(outputs, HISTORY));
    this->WarnUnlessConverged(result, report);
    return true;
  }

private:
  cellray::Scene Scene;
  vtkCellRayRegisterToRadiographs& Filter;
};

vtkCellRayRegisterToRadiographs::vtkCellRayRegisterToRadiographs()
  : Internals(new vtkInternals(*this))
{
  this->SetNumberOfInputPorts(3);
  this->SetNumberOfOutputPorts(3);
}

vtkCellRayRegisterToRadiographs::~vtkCellRayRegisterToRadiographs() = default;

void vtkCellRayRegisterToRadiographs::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Attenuation: " << this->Attenuation.Name << "\n";
  os << indent << "Metric: " << this->Metric << "\n";
  os << indent << "NumberOfModes: " << this->NumberOfModes << "\n";
}

void vtkCellRayRegisterToRadiographs::RemoveAllInitialWeights()
{
  this->InitialWeights.clear();
  this->Modified();
}

void vtkCellRayRegisterToRadiographs::AddInitialWeight(double value)
{
  this->InitialWeights.push_back(value);
  this->Modified();
}

void vtkCellRayRegisterToRadiographs::RemoveAllProjectionMatrices()
{
  this->ProjectionMatrices.clear();
  this->Modified();
}

void vtkCellRayRegisterToRadiographs::AddProjectionMatrixValue(double value)
{
  this->ProjectionMatrices.push_back(value);
  this->Modified();
}

int vtkCellRayRegisterToRadiographs::FillInputPortInformation(int port, vtkInformation* info)
{
  cellray::AcceptAnyData(info);
  info->Set(vtkAlgorithm::INPUT_IS_REPEATABLE(), port != MODEL);
  info->Set(vtkAlgorithm::INPUT_IS_OPTIONAL(), port != MODEL);
  return 1;
}

int vtkCellRayRegisterToRadiographs::FillOutputPortInformation(int port, vtkInformation* info)
{
  const char* const types[] = { "vtkDataObject", "vtkImageData", "vtkTable" };
  info->Set(vtkDataObject::DATA_TYPE_NAME(), types[port]);
  return 1;
}

int vtkCellRayRegisterToRadiographs::RequestDataObject(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  vtkDataObject* input = vtkDataObject::GetData(inputs[MODEL]);
  vtkDataObject* output = vtkDataObject::GetData(outputs, MOVED);
  const auto wanted = input ? cellray::NewMoved(input) : nullptr;
  if (wanted && (!output || output->GetDataObjectType() != wanted->GetDataObjectType()))
  {
    outputs->GetInformationObject(MOVED)->Set(vtkDataObject::DATA_OBJECT(), wanted);
  }
  return wanted != nullptr;
}

int vtkCellRayRegisterToRadiographs::RequestInformation(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  using Pipeline = vtkStreamingDemandDrivenPipeline;
  // Where a moved image lies is not known yet.
  for (const int port : { MOVED, OVERLAYS })
  {
    outputs->GetInformationObject(port)->Remove(vtkDataObject::ORIGIN());
    outputs->GetInformationObject(port)->Remove(vtkDataObject::DIRECTION());
  }
  vtkInformation* overlays = outputs->GetInformationObject(OVERLAYS);
  overlays->Remove(vtkDataObject::SPACING());
  const auto stack = cellray::PredictStack(inputs[TARGETS], NameOf(this->TargetArray));
  overlays->Set(Pipeline::WHOLE_EXTENT(), stack.data(), 6);
  vtkDataObject::SetPointDataActiveScalarInfo(overlays, VTK_UNSIGNED_CHAR, 3);
  outputs->GetInformationObject(HISTORY)->Remove(Pipeline::WHOLE_EXTENT());
  return 1;
}

int vtkCellRayRegisterToRadiographs::RequestUpdateExtent(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector*)
{
  for (const int port : { MODEL, TARGETS, MASKS })
  {
    for (int i = 0; i < inputs[port]->GetNumberOfInformationObjects(); ++i)
    {
      cellray::RequestWholeExtent(inputs[port]->GetInformationObject(i));
    }
  }
  return 1;
}

int vtkCellRayRegisterToRadiographs::RequestData(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  if (const auto result = cellray::RunOnRankZero(this, inputs,
        [&](vtkInformationVector** wholes) { return this->RequestData(nullptr, wholes, outputs); }))
  {
    // Or the ranks whose images are empty would run again, alone, for each port.
    for (const int port : { MOVED, OVERLAYS })
    {
      vtkInformation* info = outputs->GetInformationObject(port);
      if (const int* whole = info->Get(vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT()))
      {
        vtkDataObject::GetData(info)->GetInformation()->Set(
          vtkDataObject::ALL_PIECES_EXTENT(), whole, 6);
      }
    }
    return *result;
  }
  cellray::Report report(this);
  if (this->NumberOfModes < 0)
  {
    return report.Fail("NumberOfModes cannot be negative.");
  }
  // The core would take its defaults.
  if (this->WorkingResolution == 0 || this->NumberOfLevels == 0 || this->MaximumEvaluations == 0)
  {
    return report.Fail("WorkingResolution, NumberOfLevels and MaximumEvaluations cannot be 0.");
  }
  return this->Internals->Run(inputs, outputs, report);
}
