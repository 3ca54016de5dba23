#include "CellRayLookOptics.h"

#include "CellRayActiveRangesFS.h"
#include "CellRayArcsFS.h"
#include "CellRayCompositeFS.h"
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

Optics Culled(const char* source, const cr_lighting& lighting)
{
  Optics optics{ { CellRayKnots, CellRayActiveRangesFS, CellRayArcsFS, CellRayLightingFS, source },
    Define("SHADING", lighting.shading) + Define("SOLID", lighting.solid) +
      Define("GOURAUD", CR_GOURAUD) + Define("MOST_LIGHTS", CR_MAX_LIGHTS) +
      Define("MOST_LEVELS", CR_MAX_ISOVALUES) };
  optics.Shades = lighting.shading != CR_UNSHADED;
  optics.Culls = true;
  return optics;
}

void SetActiveRanges(vtkShaderProgram* program, const cr_active_ranges& active)
{
  program->SetUniformi("activeCount", active.count);
  program->SetUniform2fv("activeRanges", active.count, active.ranges);
}

void SetLighting(vtkShaderProgram* program, const cr_lighting& lighting)
{
  const float material[4] = { lighting.ambient, lighting.diffuse, lighting.specular,
    lighting.specular_power };
  program->SetUniform4f("material", material);
  program->SetUniformi("lightCount", lighting.count);
  program->SetUniform3fv("lightDirections", lighting.count, lighting.directions);
  program->SetUniform3fv("lightColors", lighting.count, lighting.colours);
}

}

Optics DescribeSurfaces(const cr_look& look, vtkTextureObject* lastCrossings)
{
  Optics optics = Culled(CellRaySurfacesFS, look.lighting);
  optics.Defines += Define("PEELS", lastCrossings != nullptr);
  optics.NeedsDepths = true;
  optics.IgnoresStarts = look.surfaces->opacity < 1;
  optics.SetUniforms = [&look, lastCrossings](vtkShaderProgram* program, Samplers& samplers)
  {
    SetActiveRanges(program, look.surfaces->active);
    SetLighting(program, look.lighting);
    program->SetUniformi("levelCount", look.surfaces->count);
    program->SetUniform4fv("levels", look.surfaces->count, look.surfaces->levels);
    program->SetUniformf("opacity", look.surfaces->opacity);
    if (lastCrossings)
    {
      samplers.Bind("lastCrossings", lastCrossings);
    }
  };
  return optics;
}

LookOptics::LookOptics(vtkOpenGLRenderWindow* window, const cr_look& look, TexelBuffer& knots)
  : Look(look)
  , Knots(knots)
  , Layout(cr_transfer_lay_out(look.transfer, nullptr))
{
  const auto texels = std::make_unique<float[][4]>(this->Layout.texel_count);
  cr_transfer_lay_out(look.transfer, texels.get());
  knots.Upload(window, texels.get(), this->Layout.texel_count, false);
}

void LookOptics::SetTransferFunction(vtkShaderProgram* program, Samplers& samplers) const
{
  samplers.Bind("knots", this->Knots.GetTexture());
  glUniform2iv(program->FindUniform("ramps"), 2, this->Layout.ramps[0]);
  program->SetUniform2fv("slopes", 2, this->Layout.slopes);
  SetActiveRanges(program, this->Layout.active);
  program->SetUniformi("colorField", this->Layout.separate);
}

Optics LookOptics::ForCells(const cr_lens& lens) const
{
  const cr_lighting& lighting = this->Look.lighting;
  Optics optics = this->Look.mode == CR_COMPOSITE
    ? Culled(CellRayCompositeFS, lighting)
    : Optics{ { CellRayKnots, CellRayArcsFS, CellRayMaximumFS } };
  optics.SetUniforms = [this, &lens, &lighting](vtkShaderProgram* program, Samplers& samplers)
  {
    this->SetTransferFunction(program, samplers);
    program->SetUniformf("extinction",
      static_cast<float>(std::min(lens.length_unit / this->Layout.unit_distance, 1e20)));
    SetLighting(program, lighting);
  };
  return optics;
}

const char* LookOptics::GetFramebufferShader() const
{
  static const std::string maximum =
    std::string("//VTK::System::Dec\n") + CellRayKnots + CellRayShowMaximumFS;
  return this->Look.mode == CR_MAXIMUM ? maximum.c_str() : CellRayPictureFS;
}

}
