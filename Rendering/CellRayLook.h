// A volume's property and a renderer's lights, as the core's look.
#ifndef CellRayLook_h
#define CellRayLook_h

#include "CellRayScene.h"

#include <Scene/Look/look.h>

#include <memory>
#include <tuple>

class vtkRenderer;
class vtkVolumeProperty;

namespace cellray
{

/// Kept until the maps or the scene change.
class TransferFunction
{
public:
  /// Null after a failure, which is reported once.
  const cr_transfer_function* Update(
    const Scene& scene, vtkVolumeProperty* property, Report& report);

private:
  std::unique_ptr<cr_transfer_function, void (*)(cr_transfer_function*)> Made{ nullptr,
    &cr_transfer_function_destroy };
  std::tuple<vtkMTimeType, vtkMTimeType, vtkMTimeType, std::string> Sources;
  bool Shows = true;
};

/// The property's isosurface values, in the colours of its map.
class Surfaces
{
public:
  /// Null after a failure. That, or a reason why nothing shows, is reported once.
  const cr_surfaces* Update(
    const Scene& scene, vtkVolumeProperty* property, double opacity, Report& report);

private:
  cr_surfaces Made{};
  std::string LastComplaint;
};

/// Positional lights shine as if from afar.
cr_lighting DescribeLighting(
  vtkRenderer* renderer, vtkVolumeProperty* property, cr_shading shading);

}

#endif
