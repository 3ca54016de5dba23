// A volume's property and a renderer's lights, as the core's look.
#ifndef CellRayLook_h
#define CellRayLook_h

#include "CellRayScene.h"

#include <cellray/volume.h>

#include <memory>
#include <tuple>

class vtkRenderer;
class vtkVolumeProperty;

namespace cellray
{

/// Kept until the maps, the mode or the scene's fields change.
class Look
{
public:
  /// Null after a failure. That, or a reason why nothing shows, is reported once.
  cr_look* Update(const Scene& scene, vtkVolumeProperty* property, cr_mode mode,
    double surfaceOpacity, Report& report);

private:
  std::unique_ptr<cr_look, void (*)(cr_look*)> Made{ nullptr, &cr_look_destroy };
  std::tuple<vtkMTimeType, vtkMTimeType, vtkMTimeType, std::string> Sources;
  std::string LastComplaint;
};

/// Gives the look the renderer's lights. Positional ones shine as if from afar.
bool Light(cr_look* look, vtkRenderer* renderer, vtkVolumeProperty* property, cr_shading shading,
  Report& report);

}

#endif
