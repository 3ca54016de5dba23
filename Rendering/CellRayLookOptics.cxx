#include "CellRayLookOptics.h"

#include "CellRayArcsFS.h"
#include "CellRayCompositeFS.h"
#include "CellRayKnots.h"
#include "CellRayLightingFS.h"
#include "CellRayMaximumFS.h"
#include "CellRayPictureFS.h"
#include "CellRayShowMaximumFS.h"

#include <vtkShaderProgram.h>
#include <vtk_glew.h>

#include <algorithm>
#include <memory>

namespace cellray
{

LookOptics::LookOptics(vtkOpenGLRenderWindow* window, const cr_look& look, TexelBuffer& knots)
  : Look(look)
  , Knots(knots)
  , Layout(cr_palette_lay_out(look.palette, nullptr))
{
  const auto texels = std::make_unique<float[][4]>(this->Layout.texel_count);
  cr_palette_lay_out(look.palette, texels.get());
  knots.Upload(window, texels.get(), this->Layout.texel_count, false);
}

void LookOptics::SetPalette(vtkShaderProgram* program, Samplers& samplers) const
{
  samplers.Bind("knots", this->Knots.GetTexture());
  glUniform2iv(program->FindUniform("ramps"), 2, this->Layout.ramps[0]);
  program->SetUniform2fv("slopes", 2, this->Layout.slopes);
  program->SetUniformi("sieveCount", this->Layout.sieve_count);
  program->SetUniform2fv("sieve", this->Layout.sieve_count, this->Layout.sieve);
  program->SetUniformi("colorField", this->Layout.separate);
}

Optics LookOptics::ForCells(const cr_lens& lens) const
{
  const cr_lighting& lighting = this->Look.lighting;
  Optics optics{ { CellRayKnots, CellRayArcsFS, CellRayMaximumFS } };
  if (this->Look.mode == CR_COMPOSITE)
  {
    optics = { { CellRayKnots, CellRayArcsFS, CellRayLightingFS, CellRayCompositeFS },
      Define("SHADING", lighting.shading) + Define("GOURAUD", CR_GOURAUD) +
        Define("MOST_LIGHTS", CR_MAX_LIGHTS) };
    optics.Shades = lighting.shading != CR_UNSHADED;
    optics.Sieves = true;
  }
  optics.SetUniforms = [this, &lens, &lighting](vtkShaderProgram* program, Samplers& samplers)
  {
    this->SetPalette(program, samplers);
    program->SetUniformf("extinction",
      static_cast<float>(std::min(lens.length_unit / this->Layout.unit_distance, 1e20)));
    const float material[4] = { lighting.ambient, lighting.diffuse, lighting.specular,
      lighting.specular_power };
    program->SetUniform4f("material", material);
    program->SetUniformi("lightCount", lighting.count);
    program->SetUniform3fv("lightDirections", lighting.count, lighting.directions);
    program->SetUniform3fv("lightColors", lighting.count, lighting.colours);
  };
  return optics;
}

const char* LookOptics::GetFilmShader() const
{
  static const std::string maximum =
    std::string("//VTK::System::Dec\n") + CellRayKnots + CellRayShowMaximumFS;
  return this->Look.mode == CR_MAXIMUM ? maximum.c_str() : CellRayPictureFS;
}

}
