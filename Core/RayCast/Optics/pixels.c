// From packets of sums to the caller's images.
#include "RayCast/Optics/optics.h"

void cr_packet_rays(const cr_tile *tile, int packet, vfloat rays[3]) {
  const cr_view *view = tile->view;
  const vfloat x = lane_x() + (float)(packet_x(tile, packet) - view->centre[0]);
  const vfloat y = lane_y() + (float)(packet_y(tile, packet) - view->centre[1]);
  for (int k = 0; k < 3; k++) {
    const double *row = view->metric[k];
    rays[k] = (view->converges[0] ? (float)row[0] : 0) * x +
              (view->converges[1] ? (float)row[1] : 0) * y + (float)row[2];
  }
}

vfloat cr_packet_stretch(const cr_tile *tile, int packet) {
  vfloat rays[3];
  cr_packet_rays(tile, packet, rays);
  return vsqrt(vdot(rays, rays));
}

// The part of a packet that lies in the picture.
typedef struct {
  size_t first, pitch; // in pixels
  int width, height;
} packet_area;

ALWAYS_INLINE packet_area find_area(const cr_tile *tile, int packet) {
  const int x = packet_x(tile, packet), y = packet_y(tile, packet);
  const int width = tile->pixels.x1 - x + 1, height = tile->pixels.y1 - y + 1;
  const size_t pitch = (size_t)tile->view->size[0];
  return (packet_area){(size_t)y * pitch + (size_t)x, pitch,
                       width < PACKET_WIDTH ? width : PACKET_WIDTH,
                       height < PACKET_HEIGHT ? height : PACKET_HEIGHT};
}

static void store_singly(const packet_area *pixels, vfloat values, char *target, size_t stride) {
  for (int row = 0; row < pixels->height; row++, target += pixels->pitch * stride)
    for (int i = 0; i < pixels->width; i++)
      memcpy(target + i * stride, (const float *)&values + row * PACKET_WIDTH + i, sizeof(float));
}

// Writes four-byte values to one component of an image, if there is one.
ALWAYS_INLINE void store(const packet_area *pixels, vfloat values, void *image, int component,
                         int components) {
  if (!image)
    return;
  const size_t stride = (size_t)components * sizeof(float);
  char *target = (char *)image + pixels->first * stride + (size_t)component * sizeof(float);
  if (components > 1 || pixels->width * pixels->height < LANES)
    store_singly(pixels, values, target, stride);
  else
    UNROLL for (size_t row = 0; row < PACKET_HEIGHT; row++)
        memcpy(target + row * pixels->pitch * stride, (const float *)&values + row * PACKET_WIDTH,
               PACKET_WIDTH * sizeof(float));
}

void cr_packet_store(const cr_tile *tile, int packet, vfloat values, float *image) {
  const packet_area pixels = find_area(tile, packet);
  store(&pixels, values, image, 0, 1);
}

bool cr_tile_clear_if_empty(const cr_tile *tile, uint8_t *rgba) {
  const cr_rectangle pixels = tile->pixels;
  for (int y = pixels.y0; y <= pixels.y1 && !tile->leaf_count; y++)
    memset(rgba + 4 * ((size_t)y * (size_t)tile->view->size[0] + (size_t)pixels.x0), 0,
           4 * (size_t)(pixels.x1 - pixels.x0 + 1));
  return !tile->leaf_count;
}

ALWAYS_INLINE void paint(const packet_area *pixels, const vfloat levels[4], uint8_t *rgba) {
  typedef uint32_t vword __attribute__((vector_size(4 * LANES)));
  vword packed = {0};
  for (int k = 0; k < 4; k++) {
    const vfloat level = vclamp(levels[k], 0, 1) * 255 + 0.5F;
    const int byte = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? k : 3 - k;
    packed |= (vword) __builtin_convertvector(level, vint) << 8 * byte;
  }
  store(pixels, (vfloat)packed, rgba, 0, 1);
}

void cr_packet_paint(const cr_tile *tile, int packet, const vfloat levels[4], uint8_t *rgba) {
  const packet_area pixels = find_area(tile, packet);
  paint(&pixels, levels, rgba);
}

void cr_detector_write(const cr_detector *detector, const cr_tile *tile, int packet,
                       const vfloat *sums, const vfloat *glows) {
  const cr_exposure *exposure = &detector->exposure;
  const cr_radiograph *images = &detector->images;
  const double *units = tile->scene->units;
  const int bands = tile->scene->summary.bands;
  const bool meets = any_above(sums[0], splat(0));
  const packet_area pixels = find_area(tile, packet);
  vfloat total = {0};
  for (int band = 0; band < bands; band++) {
    const vfloat integral = keep(sums[0] > 0, sums[1 + band]);
    const vfloat transmission = meets ? transmission_of(integral) : splat(1);
    vfloat intensity = cr_to_float(exposure->backlight) * transmission;
    if (glows)
      intensity += cr_to_float(units[CR_EMISSION]) * glows[band];
    if (exposure->spectrum)
      total += cr_to_float(exposure->spectrum[band]) * intensity;
    else
      store(&pixels, intensity, images->intensity, band, bands);
    store(&pixels, integral, images->line_integral, band, bands);
    store(&pixels, transmission, images->transmission, band, bands);
    if (detector->rgba && band == 0) {
      vfloat levels[4];
      for (int k = 0; k < 4; k++)
        levels[k] = (1 - transmission) * (k < 3 ? (float)detector->colour[k] : 1);
      paint(&pixels, levels, detector->rgba);
    }
  }
  if (exposure->spectrum)
    store(&pixels, total, images->intensity, 0, 1);
  store(&pixels, vmax(sums[0], splat(0)), images->path_length, 0, 1);
}
