#include "CellRayLook.h"

#include <vtkCamera.h>
#include <vtkContourValues.h>
#include <vtkDiscretizableColorTransferFunction.h>
#include <vtkLight.h>
#include <vtkLightCollection.h>
#include <vtkMath.h>
#include <vtkPiecewiseFunction.h>
#include <vtkRenderer.h>
#include <vtkTransform.h>
#include <vtkVolumeProperty.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <sstream>
#include <utility>
#include <vector>

namespace cellray
{
namespace
{

// ParaView's maps have 256 steps unless they are told otherwise, and those are not meant to be
// seen.
constexpr int MostSteps = 128;
// Of a category's value, or of the largest: rounding must not move a value out of its category.
constexpr double CategoryWidth = 2e-6;

struct Map
{
  std::vector<double> Nodes;
  std::function<void(double, double*)> Evaluate;

  cr_map ForCore()
  {
    return { this->Nodes.data(), this->Nodes.size(),
      [](void* self, double value, double* result)
      { static_cast<Map*>(self)->Evaluate(value, result); },
      this };
  }
};

template <typename Function>
std::vector<double> NodesOf(Function* function)
{
  std::vector<double> nodes;
  for (int i = 0; i < function->GetSize(); ++i)
  {
    double node[6];
    function->GetNodeValue(i, node);
    nodes.push_back(node[0]);
  }
  return nodes;
}

Map MapCategories(vtkColorTransferFunction* colors)
{
  std::vector<double> values;
  double width = 1e-30;
  for (vtkIdType i = 0; i < colors->GetNumberOfAnnotatedValues(); ++i)
  {
    values.push_back(colors->GetAnnotatedValue(i).ToDouble());
    width = std::max(width, CategoryWidth * std::abs(values.back()));
  }
  Map map;
  for (const double value : values)
  {
    map.Nodes.insert(map.Nodes.end(), { value - 100 * width, value, value + 100 * width });
  }
  map.Evaluate = [=](double value, double* color)
  {
    const auto found = std::find_if(values.begin(), values.end(),
      [&](double category) { return std::abs(category - value) <= width; });
    double rgba[4];
    colors->GetIndexedColor(found == values.end() ? -1 : found - values.begin(), rgba);
    std::copy_n(rgba, 3, color);
  };
  return map;
}

Map MapColors(vtkVolumeProperty* property)
{
  if (property->GetColorChannels() != 3)
  {
    vtkPiecewiseFunction* gray = property->GetGrayTransferFunction();
    return { NodesOf(gray), [gray](double value, double* color) {
              std::fill_n(color, 3, std::isnan(value) ? 0.5 : gray->GetValue(value));
            } };
  }
  vtkColorTransferFunction* colors = property->GetRGBTransferFunction();
  if (colors->GetIndexedLookup())
  {
    return MapCategories(colors);
  }
  auto* table = vtkDiscretizableColorTransferFunction::SafeDownCast(colors);
  const bool stepped = table && table->GetDiscretize() && table->GetNumberOfValues() < MostSteps;
  const double low = colors->GetRange()[0], high = colors->GetRange()[1];
  const bool logarithmic = colors->GetScale() == VTK_CTF_LOG10 && low > 0;
  return { NodesOf(colors),
    [=](double value, double* color)
    {
      // VTK goes by way of the logarithm, which fails below zero and can leave the range at its
      // ends.
      if (logarithmic && value <= high)
      {
        value =
          value < low ? low / 2 : std::min(std::max(value, low * (1 + 1e-13)), high * (1 - 1e-13));
      }
      stepped && !std::isnan(value) ? colors->GetColor(value, color)
                                    : colors->GetTable(value, value, 1, color);
    } };
}

Map MapOpacities(vtkVolumeProperty* property)
{
  vtkPiecewiseFunction* opacities = property->GetScalarOpacity();
  const double ofNan =
    property->GetColorChannels() == 3 ? property->GetRGBTransferFunction()->GetNanOpacity() : 1;
  return { NodesOf(opacities), [=](double value, double* opacity) {
            *opacity = std::isnan(value) ? ofNan : opacities->GetValue(value);
          } };
}

}

const cr_transfer_function* TransferFunction::Update(
  const Scene& scene, vtkVolumeProperty* property, Report& report)
{
  const double unitDistance = property->GetScalarOpacityUnitDistance();
  vtkObject* colors = property->GetColorChannels() == 3
    ? static_cast<vtkObject*>(property->GetRGBTransferFunction())
    : property->GetGrayTransferFunction();
  // As bytes, a NaN equals itself.
  const decltype(this->Sources) sources{ scene.GetMadeTime(), colors->GetMTime(),
    property->GetScalarOpacity()->GetMTime(),
    std::string(reinterpret_cast<const char*>(&unitDistance), sizeof unitDistance) };
  if (std::exchange(this->Sources, sources) == sources)
  {
    return this->Made.get();
  }
  Map colorMap = MapColors(property), opacityMap = MapOpacities(property);
  const cr_map color = colorMap.ForCore(), opacity = opacityMap.ForCore();
  cr_transfer_function* transfer = nullptr;
  report.Check(cr_transfer_function_create(
    &transfer, scene.Get(), &color, &opacity, unitDistance, report.Quiet()));
  this->Made.reset(transfer);
  if (transfer && std::exchange(this->Shows, cr_transfer_shows(transfer, scene.Get())) &&
    !this->Shows)
  {
    report.Warn(("Nothing shows: the opacity is zero at every value of '" + scene.GetName() +
      "'. Raise it, choose another array, or use the mode X-Ray.")
                  .c_str());
  }
  return transfer;
}

const cr_surfaces* Surfaces::Update(
  const Scene& scene, vtkVolumeProperty* property, double opacity, Report& report)
{
  vtkContourValues* values = property->GetIsoSurfaceValues();
  Map colorMap = MapColors(property);
  const cr_map color = colorMap.ForCore();
  cr_report failure{};
  const bool made = cr_surfaces_init(&this->Made, scene.Get(), values->GetValues(),
                      values->GetNumberOfContours(), &color, opacity, &failure) == CR_OK;
  const cr_surfaces_outlook outlook =
    made ? cr_surfaces_judge(&this->Made, scene.Get()) : CR_SURFACES_MAY_SHOW;
  std::ostringstream text;
  text << failure.message;
  if (outlook == CR_CONSTANT_CELLS)
  {
    text << "Nothing shows: '" << scene.GetName()
         << "' is constant in each cell, and has no isosurface. Apply Cell Data to Point Data.";
  }
  else if (outlook == CR_NO_VALUE_IN_RANGE)
  {
    const cr_scene_summary summary = cr_scene_summarize(scene.Get());
    text << "Nothing shows: '" << scene.GetName() << "' reaches no isovalue. It runs from "
         << summary.range[0] << " to " << summary.range[1] << ".";
  }
  if (std::exchange(this->LastComplaint, text.str()) != text.str() && !text.str().empty())
  {
    made ? report.Warn(text.str().c_str()) : static_cast<void>(report.Fail(text.str().c_str()));
  }
  return made ? &this->Made : nullptr;
}

cr_lighting DescribeLighting(vtkRenderer* renderer, vtkVolumeProperty* property, cr_shading shading)
{
  cr_lighting lighting{ shading, false, static_cast<float>(property->GetAmbient()),
    static_cast<float>(property->GetDiffuse()), static_cast<float>(property->GetSpecular()),
    static_cast<float>(property->GetSpecularPower()) };
  vtkLightCollection* lights = renderer->GetLights();
  vtkCollectionSimpleIterator place;
  lights->InitTraversal(place);
  for (vtkLight* light; lighting.count < CR_MAX_LIGHTS && (light = lights->GetNextLight(place));)
  {
    double position[3], focus[3], direction[3];
    light->GetTransformedPosition(position);
    light->GetTransformedFocalPoint(focus);
    vtkMath::Subtract(position, focus, direction);
    renderer->GetActiveCamera()->GetModelViewTransformObject()->TransformVector(
      direction, direction);
    if (light->GetSwitch() && vtkMath::Normalize(direction) > 0)
    {
      for (int k = 0; k < 3; ++k)
      {
        lighting.directions[lighting.count][k] = static_cast<float>(direction[k]);
        lighting.colours[lighting.count][k] =
          static_cast<float>(light->GetDiffuseColor()[k] * light->GetIntensity());
      }
      ++lighting.count;
    }
  }
  // As VTK draws surfaces where there is no light.
  lighting.ambient += lighting.count ? 0 : lighting.diffuse;
  return lighting;
}

}
