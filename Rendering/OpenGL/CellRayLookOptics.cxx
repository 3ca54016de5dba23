#include "CellRayLookOptics.h"

#include "CellRayActiveRangesFS.h"
#include "CellRayArcsFS.h"
#include "CellRayCompositeFS.h"
#include "CellRayConstants.h"
#include "CellRayGL.h"
#include "CellRayKnots.h"
#include "CellRayLightingFS.h"
#include "CellRayMaximumFS.h"
#include "CellRayPictureFS.h"
#include "CellRayShowMaximumFS.h"
#include "CellRaySurfacesFS.h"

#include <vtkShaderProgram.h>

#include <algorithm>
#include <memory>

namespace cellray
{

namespace
{

Optics Culled(const char* source, const cr_look_uniforms& look)
{
  Optics optics{ { CellRayKnots, CellRayActiveRangesFS, CellRayArcsFS, CellRayLightingFS, source },
    Define("SHADING", look.shading) + Define("SOLID", look.mode == CR_ISOSURFACE) +
      Define("GOURAUD", CR_GOURAUD) + Define("MOST_LIGHTS", CR_MAX_LIGHTS) +
      Define("MOST_LEVELS", CR_MAX_ISOVALUES) };
  optics.Shades = look.shading != CR_UNSHADED;
  optics.Culls = true;
  return optics;
}

void SetActiveRanges(vtkShaderProgram* program, const cr_look_uniforms& look)
{
  program->SetUniformi("activeCount", look.active_count);
  program->SetUniform2fv("activeRanges", look.active_count, look.active_ranges);
}

void SetLighting(vtkShaderProgram* program, const cr_look_uniforms& look)
{
  program->SetUniform4f("material", look.material);
  program->SetUniformi("lightCount", look.light_count);
  program->SetUniform3fv("lightDirections", look.light_count, look.light_directions);
  program->SetUniform3fv("lightColors", look.light_count, look.light_colours);
}

}

Optics DescribeSurfaces(const cr_look* surfaces, vtkTextureObject* lastCrossings)
{
  const cr_look_uniforms look = cr_look_lay_out(surfaces, nullptr);
  Optics optics = Culled(CellRaySurfacesFS, look);
  optics.Defines += Define("PEELS", lastCrossings != nullptr);
  optics.NeedsDepths = true;
  optics.IgnoresStarts = look.surface_opacity < 1;
  optics.SetUniforms = [look, lastCrossings](vtkShaderProgram* program, Samplers& samplers)
  {
    SetActiveRanges(program, look);
    SetLighting(program, look);
    program->SetUniformi("levelCount", look.level_count);
    program->SetUniform4fv("levels", look.level_count, look.levels);
    program->SetUniformf("opacity", look.surface_opacity);
    if (lastCrossings)
    {
      samplers.Bind("lastCrossings", lastCrossings);
    }
  };
  return optics;
}

LookOptics::LookOptics(vtkOpenGLRenderWindow* window, const cr_look* look, TexelBuffer& knots)
  : Knots(knots)
  , Layout(cr_look_lay_out(look, nullptr))
{
  const auto texels = std::make_unique<float[][4]>(this->Layout.texel_count);
  cr_look_lay_out(look, texels.get());
  knots.Upload(window, texels.get(), this->Layout.texel_count, false);
}

void LookOptics::SetTransferFunction(vtkShaderProgram* program, Samplers& samplers) const
{
  samplers.Bind("knots", this->Knots.GetTexture());
  glUniform2iv(program->FindUniform("ramps"), 2, this->Layout.ramps[0]);
  program->SetUniform2fv("slopes", 2, this->Layout.slopes);
  SetActiveRanges(program, this->Layout);
  program->SetUniformi("colorField", this->Layout.separate);
}

Optics LookOptics::ForCells(const cr_shader_units& units) const
{
  Optics optics = this->Layout.mode == CR_COMPOSITE
    ? Culled(CellRayCompositeFS, this->Layout)
    : Optics{ { CellRayKnots, CellRayArcsFS, CellRayMaximumFS } };
  optics.SetUniforms = [this, &units](vtkShaderProgram* program, Samplers& samplers)
  {
    this->SetTransferFunction(program, samplers);
    program->SetUniformf("extinction",
      static_cast<float>(std::min(units.length_unit / this->Layout.unit_distance, 1e20)));
    SetLighting(program, this->Layout);
  };
  return optics;
}

const char* LookOptics::GetFramebufferShader() const
{
  static const std::string maximum =
    std::string("//VTK::System::Dec\n") + CellRayConstants + CellRayKnots + CellRayShowMaximumFS;
  return this->Layout.mode == CR_MAXIMUM ? maximum.c_str() : CellRayPictureFS;
}

}
