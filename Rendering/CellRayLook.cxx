#include "CellRayLook.h"

#include <vtkBoundingBox.h>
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

std::string Explain(cr_visibility_hint hint, const Scene& scene)
{
  const cr_scene_summary summary = cr_scene_summarize(scene.Get());
  std::ostringstream text;
  if (hint == CR_TRANSPARENT)
  {
    text << "Nothing shows: the opacity is zero at every value of '" << scene.GetName()
         << "'. Raise it, choose another array, or use the mode X-Ray.";
  }
  else if (hint == CR_CONSTANT_CELLS)
  {
    text << "Nothing shows: '" << scene.GetName()
         << "' is constant in each cell, and has no isosurface. Apply Cell Data to Point Data.";
  }
  else if (hint == CR_NO_VALUE_IN_RANGE)
  {
    text << "Nothing shows: '" << scene.GetName() << "' reaches no isovalue. It runs from "
         << summary.range[0] << " to " << summary.range[1] << ".";
  }
  return text.str();
}

}

cr_look* Look::Update(const Scene& scene, vtkVolumeProperty* property, cr_mode mode,
  double surfaceOpacity, Report& report)
{
  vtkContourValues* isovalues = property->GetIsoSurfaceValues();
  vtkObject* colors = property->GetColorChannels() == 3
    ? static_cast<vtkObject*>(property->GetRGBTransferFunction())
    : property->GetGrayTransferFunction();
  std::vector<double> numbers(
    isovalues->GetValues(), isovalues->GetValues() + isovalues->GetNumberOfContours());
  const size_t isovalueCount = numbers.size();
  const double unitDistance = property->GetScalarOpacityUnitDistance();
  // How finely the maps are followed depends on the data's size, which moved points change.
  const double size =
    std::logb(vtkBoundingBox(cr_scene_summarize(scene.Get()).bounds).GetDiagonalLength());
  numbers.insert(numbers.end(), { unitDistance, surfaceOpacity, static_cast<double>(mode), size });
  // As bytes, a NaN equals itself.
  const decltype(this->Sources) sources{ scene.GetMadeTime(), colors->GetMTime(),
    property->GetScalarOpacity()->GetMTime(),
    std::string(reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(double)) };
  if (std::exchange(this->Sources, sources) == sources)
  {
    return this->Made.get();
  }
  Map colorMap = MapColors(property), opacityMap = MapOpacities(property);
  const cr_look_options options{ sizeof options, mode, colorMap.ForCore(), opacityMap.ForCore(),
    unitDistance, numbers.data(), isovalueCount, surfaceOpacity };
  cr_look* look = nullptr;
  cr_report failure{};
  cr_look_create(&look, scene.Get(), &options, &failure);
  this->Made.reset(look);
  const std::string text = look ? Explain(cr_look_judge(look), scene) : failure.message;
  if (std::exchange(this->LastComplaint, text) != text && !text.empty())
  {
    look ? report.Warn(text.c_str()) : static_cast<void>(report.Fail(text.c_str()));
  }
  return look;
}

bool Light(cr_look* look, vtkRenderer* renderer, vtkVolumeProperty* property, cr_shading shading,
  Report& report)
{
  std::vector<cr_light> lights;
  vtkCollectionSimpleIterator place;
  renderer->GetLights()->InitTraversal(place);
  for (vtkLight* light;
       lights.size() < CR_MAX_LIGHTS && (light = renderer->GetLights()->GetNextLight(place));)
  {
    if (!light->GetSwitch())
    {
      continue;
    }
    double position[3], focus[3];
    light->GetTransformedPosition(position);
    light->GetTransformedFocalPoint(focus);
    cr_light& added = lights.emplace_back();
    vtkMath::Subtract(position, focus, added.direction);
    renderer->GetActiveCamera()->GetModelViewTransformObject()->TransformVector(
      added.direction, added.direction);
    light->GetDiffuseColor(added.colour);
    vtkMath::MultiplyScalar(added.colour, light->GetIntensity());
  }
  const cr_lighting lighting{ sizeof lighting, shading, property->GetAmbient(),
    property->GetDiffuse(), property->GetSpecular(), property->GetSpecularPower(), lights.data(),
    lights.size() };
  return report.Check(cr_look_set_lighting(look, &lighting, report.Quiet()));
}

}
