#include "CellRayCoefficientBuffers.h"

#include "CellRayGL.h"
#include "CellRayProgram.h"

#include <algorithm>
#include <new>

namespace cellray
{

namespace
{

// An image that is too long for a texture is folded: its points then lie in their order in rows of
// FoldedSide, and those in slices of as many.
std::array<int, 3> TextureSize(const cr_coefficient_buffer& buffer, size_t points)
{
  if (!IsFolded(buffer))
  {
    return { buffer.size[0], buffer.size[1], buffer.size[2] };
  }
  const size_t rows = (points - 1) / FoldedSide + 1;
  return { FoldedSide, static_cast<int>(std::min<size_t>(rows, FoldedSide)),
    static_cast<int>((rows - 1) / FoldedSide + 1) };
}

}

bool CoefficientBuffers::Require(vtkOpenGLRenderWindow* window, const cr_projector* projector,
  size_t buffer, int pass, Frame& frame, Report& report)
{
  if (this->Uploaded.count({ buffer, pass }))
  {
    return true;
  }
  size_t count = 0;
  const cr_coefficient_buffer& kind = cr_projector_buffers(projector, &count)[buffer];
  const size_t texels = kind.cells * (kind.texels[0] + kind.texels[1]);
  const size_t points = static_cast<size_t>(kind.size[0]) * kind.size[1] * kind.size[2];
  const std::array<int, 3> size = TextureSize(kind, points);
  const size_t padded = static_cast<size_t>(size[0]) * size[1] * size[2];
  const auto components = [&](int field)
  { return kind.channels[field] > 1 ? 4 : kind.channels[field]; };
  const std::unique_ptr<float[]> staged(
    new (std::nothrow) float[4 * texels + padded * std::max(components(0), components(1))]());
  if (!staged)
  {
    return report.Fail("Out of memory for uploading the data to OpenGL.");
  }

  glGetError(); // whatever others left
  Textures& textures = this->Uploaded[{ buffer, pass }];
  if (texels)
  {
    cr_projector_write_buffer(projector, buffer, pass, staged.get());
    textures.Terms.Upload(window, staged.get(), texels, false);
  }
  for (int field = 0; field < 2 && points && kind.channels[field]; ++field)
  {
    cr_projector_write_voxels(projector, buffer, field, pass, staged.get());
    UploadFloats(window, textures.Voxels[field], size.data(), components(field), staged.get());
  }
  if (kind.presence)
  {
    std::copy_n(kind.presence, points, staged.get());
    UploadFloats(window, textures.Presence, size.data(), 1, staged.get());
  }
  if (kind.macrocells[0] && !IsFolded(kind))
  {
    // An image has more than twice as many points as macrocells.
    for (size_t i = 0;
         i < static_cast<size_t>(kind.macrocells[0]) * kind.macrocells[1] * kind.macrocells[2]; ++i)
    {
      staged[2 * i] = kind.lows[i];
      staged[2 * i + 1] = kind.highs[i];
    }
    UploadFloats(window, textures.Macrocells, kind.macrocells, 2, staged.get());
  }
  frame.UploadedBytes += sizeof(float) *
    (4 * texels + points * (components(0) + components(1) + (kind.presence ? 1 : 0)));
  frame.Spent(Frame::UPLOAD);
  if (glGetError() != GL_NO_ERROR)
  {
    this->Clear();
    return report.Fail("The data does not fit in the graphics memory. Use the CPU.");
  }
  return true;
}

void CoefficientBuffers::Bind(size_t buffer, int pass, Samplers& samplers)
{
  const Textures& textures = this->Uploaded[{ buffer, pass }];
  samplers.Bind("terms", textures.Terms.GetTexture());
  samplers.Bind("voxels_0", textures.Voxels[0]);
  samplers.Bind("voxels_1", textures.Voxels[1]);
  samplers.Bind("presence", textures.Presence);
  samplers.Bind("macrocells", textures.Macrocells);
}

}
