#include "CellRayProgram.h"

#include "CellRayCell.h"
#include "CellRayCellFS.h"
#include "CellRayCellVS.h"
#include "CellRayConstants.h"
#include "CellRayFieldFS.h"
#include "CellRayFormulas.h"
#include "CellRayLane.h"
#include "CellRaySegmentFS.h"

#include <algorithm>

namespace cellray
{
namespace
{

constexpr const char* Version = "#version 330 core\n";

int RayDegree(const cr_coefficient_buffer& buffer)
{
  return std::max(buffer.degrees[0], buffer.degrees[1]);
}

std::string DefineRule(const char* name, int count)
{
  char text[CR_MACRO_BYTES];
  cr_shader_write_rule(name, count, text);
  return text;
}

}

bool IsFolded(const cr_coefficient_buffer& buffer)
{
  return *std::max_element(buffer.size, buffer.size + 3) > FoldedSide;
}

std::string Define(const std::string& name, int value)
{
  return "#define " + name + " " + std::to_string(value) + "\n";
}

std::string DescribeProgram(const cr_coefficient_buffer& buffer, const Optics& optics,
  const cr_view& view, const cr_draw& draw)
{
  std::string text = optics.Defines + Define("TETRAHEDRON", CR_TETRAHEDRON_BUFFER) +
    Define("VOXELS", CR_VOXEL_BUFFER) + Define("SHAPE", buffer.shape) +
    Define("BANDS", optics.Bands) + Define("DEGREE", RayDegree(buffer)) +
    Define("HAS_PRESENCE", buffer.presence != nullptr) +
    Define("FOLDED_SIDE", IsFolded(buffer) ? FoldedSide : 0) + Define("CAREFUL", draw.careful) +
    Define("GRID_CELL", buffer.grid_cell) + Define("GENTLE", draw.gentle) +
    Define("PREFACE",
      draw.gentle       ? 4
        : optics.Shades ? 3
                        : 0) +
    Define("HAS_DEPTHS", view.far || optics.NeedsDepths) +
    Define("IGNORES_STARTS", optics.IgnoresStarts) + Define("HAS_ENDS", view.far != nullptr) +
    Define("HAS_STARTS", view.starts != nullptr) + Define("FILL", static_cast<int>(buffer.fill)) +
    Define("HAS_MACROCELLS", optics.Culls && buffer.macrocells[0] && !IsFolded(buffer));
  for (const int field : { 0, 1 })
  {
    const std::string number = std::to_string(field);
    text += Define("DEGREE_" + number, buffer.degrees[field]) +
      Define("CHANNELS_" + number, std::min(buffer.channels[field], 2)) +
      Define("TEXELS_" + number, buffer.texels[field]);
  }
  const bool several = optics.Bands > 1 || buffer.channels[0] > 1 || buffer.channels[1] > 1;
  return text + (several ? "#define Bands vec4\n" : "#define Bands float\n");
}

std::string MakeVertexSource(const std::string& description)
{
  return Version + description + "#define PASSED out\n" + CellRayConstants + CellRayCell +
    CellRayCellVS;
}

std::string MakeFragmentSource(
  const std::string& description, const cr_coefficient_buffer& buffer, const Optics& optics)
{
  std::string text = Version + description + "#define PASSED in\n" +
    DefineRule("INTEGRAL", buffer.degrees[0] / 2 + 1) + DefineRule("RAY", RayDegree(buffer) + 1) +
    DefineRule("FINE", RayDegree(buffer) + 2) +
    DefineRule("GRADIENT", std::max(buffer.degrees[0], 1)) + CellRayConstants + CellRayLane +
    CellRayFormulas + CellRayCell + CellRaySegmentFS;
  for (const int field : { 0, 1 })
  {
    char horner[CR_MACRO_BYTES];
    cr_shader_write_horner(buffer.degrees[field], horner);
    std::string source =
      std::string("#define HORNER_@(T, TIMES) ") + horner + "\n" + CellRayFieldFS;
    std::replace(source.begin(), source.end(), '@', static_cast<char>('0' + field));
    text += source;
  }
  for (const char* source : optics.Sources)
  {
    text += source;
  }
  return text + CellRayCellFS;
}

}
