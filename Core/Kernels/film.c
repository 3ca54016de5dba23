// From blocks of sums to the caller's images.
#include "Kernels/optics.h"

void cr_block_rays(const cr_tile *tile, int block, vfloat rays[3]) {
  const cr_view *view = tile->view;
  const vfloat x = lane_x() + (float)(block_x(tile, block) - view->centre[0]);
  const vfloat y = lane_y() + (float)(block_y(tile, block) - view->centre[1]);
  for (int k = 0; k < 3; k++) {
    const double *row = view->metric[k];
    rays[k] = (view->converges[0] ? (float)row[0] : 0) * x +
              (view->converges[1] ? (float)row[1] : 0) * y + (float)row[2];
  }
}

vfloat cr_block_stretch(const cr_tile *tile, int block) {
  vfloat rays[3];
  cr_block_rays(tile, block, rays);
  return vsqrt(vdot(rays, rays));
}

// Writes four-byte values to one component of an image, if there is one.
static void store(const cr_tile *tile, int block, vfloat values, void *image, int component,
                  int components) {
  if (!image)
    return;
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

void cr_block_store(const cr_tile *tile, int block, vfloat values, float *image) {
  store(tile, block, values, image, 0, 1);
}

bool cr_tile_clear_if_empty(const cr_tile *tile, uint8_t *rgba) {
  const cr_rectangle pixels = tile->pixels;
  for (int y = pixels.y0; y <= pixels.y1 && !tile->piece_count; y++)
    memset(rgba + 4 * ((size_t)y * (size_t)tile->view->size[0] + (size_t)pixels.x0), 0,
           4 * (size_t)(pixels.x1 - pixels.x0 + 1));
  return !tile->piece_count;
}

void cr_block_paint(const cr_tile *tile, int block, const vfloat levels[4], uint8_t *rgba) {
  typedef uint32_t vword __attribute__((vector_size(4 * LANES)));
  vword packed = {0};
  for (int k = 0; k < 4; k++) {
    const vfloat level = vclamp(levels[k], 0, 1) * 255 + 0.5F;
    const int byte = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? k : 3 - k;
    packed |= (vword) __builtin_convertvector(level, vint) << 8 * byte;
  }
  store(tile, block, (vfloat)packed, rgba, 0, 1);
}

void cr_film_develop(const cr_film *film, const cr_tile *tile, int block, const vfloat *sums,
                     const vfloat *glows) {
  const cr_exposure *exposure = &film->exposure;
  const cr_radiograph *images = &film->images;
  const double *units = tile->scene->units;
  const int bands = tile->scene->summary.bands;
  const bool meets = any_above(sums[0], splat(0));
  vfloat total = {0};
  for (int band = 0; band < bands; band++) {
    const vfloat integral = keep(sums[0] > 0, sums[1 + band]);
    const vfloat transmission = meets ? transmission_of(integral) : splat(1);
    vfloat intensity = to_float(exposure->backlight) * transmission;
    if (glows)
      intensity += to_float(units[CR_EMISSION]) * glows[band];
    if (exposure->spectrum)
      total += to_float(exposure->spectrum[band]) * intensity;
    else
      store(tile, block, intensity, images->intensity, band, bands);
    store(tile, block, integral, images->line_integral, band, bands);
    store(tile, block, transmission, images->transmission, band, bands);
    if (film->rgba && band == 0) {
      vfloat levels[4];
      for (int k = 0; k < 4; k++)
        levels[k] = (1 - transmission) * (k < 3 ? (float)film->colour[k] : 1);
      cr_block_paint(tile, block, levels, film->rgba);
    }
  }
  if (exposure->spectrum)
    store(tile, block, total, images->intensity, 0, 1);
  store(tile, block, vmax(sums[0], splat(0)), images->path_length, 0, 1);
}
