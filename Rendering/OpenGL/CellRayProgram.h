// The source of the program that draws one kind of cell with one optics.
#ifndef CellRayProgram_h
#define CellRayProgram_h

#include "CellRayTextures.h"

#include <CellProjection/projector.h>

#include <string>
#include <vector>

namespace cellray
{

/// What is made of the segments. See Shaders/CellRayCellFS.glsl.
struct Optics
{
  std::vector<const char*> Sources;
  std::string Defines;
  int Bands = 1;       ///< in this pass
  bool Shades = false; ///< The local coordinates' gradients come before each record.
  bool NeedsDepths = false;
  bool IgnoresStarts = false; ///< It gets what lies before them, and leaves that out itself.
  bool Culls = false;         ///< It has isActive, by which macrocells of voxels are skipped.
  UniformSetter SetUniforms = [](vtkShaderProgram*, Samplers&) {};
};

/// The 3D textures of OpenGL 4 may be this long. A longer image is folded to fit.
constexpr int FoldedSide = 2048;
bool IsFolded(const cr_coefficient_buffer& buffer);

std::string Define(const std::string& name, int value);

/// All that tells one program from another, but for the optics' sources.
std::string DescribeProgram(const cr_coefficient_buffer& buffer, const Optics& optics,
  const cr_view& view, const cr_draw& draw);

std::string MakeVertexSource(const std::string& description);
std::string MakeFragmentSource(
  const std::string& description, const cr_coefficient_buffer& buffer, const Optics& optics);

}

#endif
