// The source of the program that draws one kind of cell with one optics.
#ifndef CellRayProgram_h
#define CellRayProgram_h

#include <Projection/projector.h>

#include <functional>
#include <string>
#include <vector>

class vtkShaderProgram;

namespace cellray
{

/// What is made of the segments. See Shaders/CellRayCellFS.glsl.
struct Optics
{
  std::vector<const char*> Sources;
  std::string Defines;
  int Bands = 1; ///< in this pass
  bool NeedsDepth = false;
  std::function<void(vtkShaderProgram*)> SetUniforms = [](vtkShaderProgram*) {};
};

/// The 3D textures of OpenGL 4 may be this long. A longer image is folded to fit.
constexpr int FoldedSide = 2048;
bool IsFolded(const cr_page& page);

std::string Define(const std::string& name, int value);

/// All that tells one program from another, but for the optics' sources.
std::string DescribeProgram(const cr_page& page, const Optics& optics, bool hasEnds, bool careful);

std::string MakeVertexSource(const std::string& description);
std::string MakeFragmentSource(
  const std::string& description, const cr_page& page, const Optics& optics);

}

#endif
