#include "CellRayProgram.h"

#include "CellRayCell.h"
#include "CellRayCellFS.h"
#include "CellRayCellVS.h"
#include "CellRayFieldFS.h"
#include "CellRaySegmentFS.h"

extern "C"
{
#include <Common/gauss.h>
#include <Scene/leaf.h>
}

#include <algorithm>
#include <locale>
#include <sstream>

namespace cellray
{
namespace
{

constexpr const char* Version = "#version 330 core\n";

int RayDegree(const cr_coefficient_buffer& buffer)
{
  return std::max(buffer.degrees[0], buffer.degrees[1]);
}

// Horner's rule in u, written out: compilers do not unroll loops this deep. p holds the powers of
// the remaining coordinate.
std::string Horner(int degree, int* exponents, int axis)
{
  const int left = degree - exponents[1] - exponents[2] - exponents[3];
  if (axis == 3)
  {
    return "T(" + std::to_string(cr_bernstein_index(exponents)) + ") * p[" + std::to_string(left) +
      "]";
  }
  std::string text;
  for (int& power = exponents[axis + 1] = left; power >= 0; --power)
  {
    if (power < left)
    {
      text.insert(0, "TIMES(").append(", ").append(std::to_string(axis)).append(") + ");
    }
    text += Horner(degree, exponents, axis + 1);
  }
  exponents[axis + 1] = 0;
  return text;
}

std::string DefineRule(const std::string& name, int count)
{
  cr_collocation rule;
  cr_collocation_init(&rule, count);
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(9);
  text << std::scientific;
  const auto define = [&](const char* suffix, const float(*rows)[CR_MAX_COLLOCATION], int rowCount)
  {
    text << "#define " << name << suffix << " float[](";
    for (int i = 0; i < rowCount * count; ++i)
    {
      text << (i ? ", " : "") << rows[i / count][i % count];
    }
    text << ")\n";
  };
  define("_NODES", &rule.nodes, 1);
  define("_WEIGHTS", &rule.weights, 1);
  define("_POWERS", rule.powers, count);
  define("_INTEGRALS", rule.integrals, count);
  return text.str();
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
    Define(
      "MACROCELL", optics.Culls && buffer.macrocells[0] && !IsFolded(buffer) ? CR_MACROCELL : 0);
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
  return Version + description + "#define PASSED out\n" + CellRayCell + CellRayCellVS;
}

std::string MakeFragmentSource(
  const std::string& description, const cr_coefficient_buffer& buffer, const Optics& optics)
{
  std::string text = Version + description + "#define PASSED in\n" +
    DefineRule("INTEGRAL", buffer.degrees[0] / 2 + 1) + DefineRule("RAY", RayDegree(buffer) + 1) +
    DefineRule("FINE", RayDegree(buffer) + 2) +
    DefineRule("GRADIENT", std::max(buffer.degrees[0], 1)) + CellRayCell + CellRaySegmentFS;
  for (const int field : { 0, 1 })
  {
    int exponents[4] = {};
    std::string source = "#define HORNER_@(T, TIMES) " +
      Horner(buffer.degrees[field], exponents, 0) + "\n" + CellRayFieldFS;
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
