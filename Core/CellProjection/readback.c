// From what OpenGL summed to the caller's images.
#include "CellProjection/state.h"

#include "Common/vector.h"
#include "RayCast/pictures.h"

static double value_at(cr_channel channel, size_t pixel) {
  return channel.values ? channel.values[pixel * channel.stride] : 0;
}

static void read_pixel(const cr_projector *self, int pass, const cr_pass_sums *sums,
                       const cr_exposure *exposure, const cr_radiograph *images, const int at[2]) {
  const cr_shader_units *units = &self->units;
  const cr_rectangle window = self->viewport.window;
  const size_t source = (size_t)at[1] * (size_t)(window.x1 - window.x0 + 1) + (size_t)at[0];
  const size_t pixel = (size_t)(at[1] + window.y0) * (size_t)self->viewport.view->size[0] +
                       (size_t)(at[0] + window.x0);
  double ray[3];
  for (int k = 0; k < 3; k++)
    ray[k] =
        (double)units->rays[0][k] * at[0] + (double)units->rays[1][k] * at[1] + units->rays[2][k];
  const double depth = value_at(sums->depth, source),
               unit = depth > 0 ? units->length_unit * cr_norm(ray) : 0;
  if (images->path_length)
    images->path_length[pixel] = cr_to_float(unit * cr_max(depth, 0));

  const size_t bands = (size_t)self->scene->summary.bands;
  for (size_t k = 0, band = (size_t)pass * CR_PASS_BANDS; k < CR_PASS_BANDS && band < bands;
       k++, band++) {
    const double integral =
        exposure->scale * unit *
        (units->field_units[0] * value_at(sums->integrals[k], source) - exposure->baseline * depth);
    cr_radiograph_write(images, exposure, pixel, band, bands, integral,
                        units->field_units[1] * unit * value_at(sums->glows[k], source));
  }
}

void cr_projector_read_back(const cr_projector *self, int pass, const cr_pass_sums *sums,
                            cr_exposure exposure, const cr_radiograph *images) {
  const cr_rectangle window = self->viewport.window;
#pragma omp parallel for
  for (int y = 0; y <= window.y1 - window.y0; y++)
    for (int x = 0; x <= window.x1 - window.x0; x++)
      read_pixel(self, pass, sums, &exposure, images, (const int[2]){x, y});
}

cr_status cr_projector_retrace(const cr_projector *self, cr_exposure exposure,
                               const cr_radiograph *images, cr_report *report) {
  CR_TRY(cr_exposure_check(&exposure, self->scene, report));
  return self->counts.unordered_pixels
             ? cr_detector_trace(self->scene, self->viewport.view,
                                 &(cr_detector){exposure, *images}, &self->unordered, report)
             : CR_OK;
}
