// The shaders that draw a look, and their uniforms.
#ifndef CellRayLookOptics_h
#define CellRayLookOptics_h

#include "CellRayProgram.h"

namespace cellray
{

/// One layer of isosurfaces: the first, or that behind `lastCrossings`.
Optics DescribeSurfaces(const cr_look* surfaces, vtkTextureObject* lastCrossings);

/// For a look with a transfer function.
class LookOptics
{
public:
  /// Uploads the transfer function to `knots`. Both it and the look must outlive this.
  LookOptics(vtkOpenGLRenderWindow* window, const cr_look* look, TexelBuffer& knots);

  /// `units` is read when cells are drawn.
  Optics ForCells(const cr_shader_units& units) const;

  /// What turns the framebuffer into the picture.
  const char* GetFramebufferShader() const;
  void SetTransferFunction(vtkShaderProgram* program, Samplers& samplers) const;

  const cr_look_uniforms& GetUniforms() const { return this->Layout; }

private:
  TexelBuffer& Knots;
  cr_look_uniforms Layout;
};

}

#endif
