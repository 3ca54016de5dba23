// From blocks of sums to the caller's images.
#include "Kernels/optics.h"

#include "Base/vector.h"

#include <float.h>

vfloat cr_block_stretch(const cr_tile *tile, int block) {
  const cr_view *view = tile->view;
  const vfloat x = lane_x() + (float)(block_x(tile, block) - view->centre[0]);
  const vfloat y = lane_y() + (float)(block_y(tile, block) - view->centre[1]);
  vfloat square = {0};
  for (int k = 0; k < 3; k++) {
    const double *row = view->metric[k];
    const vfloat step = (view->converges[0] ? (float)row[0] : 0) * x +
                        (view->converges[1] ? (float)row[1] : 0) * y + (float)row[2];
    square += step * step;
  }
  return vsqrt(square);
}

void cr_block_store(const cr_tile *tile, int block, vfloat values, void *image, int component,
                    int components) {
  const int x = block_x(tile, block), y = block_y(tile, block), room = tile->pixels.x1 - x + 1;
  const size_t stride = (size_t)components * sizeof(float);
  for (int row = 0; row < BLOCK_HEIGHT && y + row <= tile->pixels.y1; row++) {
    const size_t pixel = (size_t)(y + row) * (size_t)tile->view->size[0] + (size_t)x;
    char *target = (char *)image + pixel * stride + (size_t)component * sizeof(float);
    const float *source = (const float *)&values + (size_t)row * BLOCK_WIDTH;
    if (components == 1 && room >= BLOCK_WIDTH)
      memcpy(target, source, BLOCK_WIDTH * sizeof(float));
    else
      for (int i = 0; i < BLOCK_WIDTH && i < room; i++)
        memcpy(target + i * stride, source + i, sizeof(float));
  }
}

static vfloat pack_colour(const double colour[3], vfloat opacity) {
  typedef uint32_t vword __attribute__((vector_size(4 * LANES)));
  vword packed = {0};
  for (int k = 0; k < 4; k++) {
    const vfloat level = vclamp(opacity, 0, 1) * (k < 3 ? 255 * (float)colour[k] : 255) + 0.5F;
    const int byte = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? k : 3 - k;
    packed |= (vword) __builtin_convertvector(level, vint) << 8 * byte;
  }
  return (vfloat)packed;
}

static float to_float(double value) {
  return (float)cr_clamp(value, -FLT_MAX, FLT_MAX);
}

void cr_film_develop(const cr_film *film, const cr_tile *tile, int block, int band, vfloat sum,
                     vfloat span) {
  const double unit = tile->scene->units[CR_ATTENUATION];
  const int bands = tile->scene->summary.bands;
  vfloat length = {0}, integral = {0}, transmission = splat(1);
  if (any_above(span, length)) {
    const vfloat stretch = cr_block_stretch(tile, block);
    length = span * stretch;
    integral = (sum * stretch - to_float(film->exposure.baseline / unit) * length) *
               to_float(film->exposure.scale * unit);
    transmission = keep(integral < 87, vexp(-integral));
  }
  if (film->images.line_integral)
    cr_block_store(tile, block, integral, film->images.line_integral, band, bands);
  if (film->images.transmission)
    cr_block_store(tile, block, transmission, film->images.transmission, band, bands);
  if (film->images.path_length && band == 0)
    cr_block_store(tile, block, length, film->images.path_length, 0, 1);
  if (film->rgba && band == 0)
    cr_block_store(tile, block, pack_colour(film->colour, 1 - transmission), film->rgba, 0, 1);
}
