// The thickness images of cylinders, as the optics need them.
#include "RayCast/Optics/optics.h"

#include "RayCast/Cylinders/thickness.h"
#include "Scene/prepared.h"

static double attenuation_of(const cr_detector *detector, const cr_prepared_cylinders *set,
                             int band) {
  const double value = set->values[CR_ATTENUATION][set->channels[CR_ATTENUATION] > 1 ? band : 0];
  return (set->has_own_units ? detector->own_scale : detector->exposure.scale) *
         (value - detector->exposure.baseline);
}

// False for a lane that lies outside the tile.
static bool find_pixel(const cr_tile *tile, int x, int y, int lane, size_t pixel[2]) {
  x += lane % PACKET_WIDTH;
  y += lane / PACKET_WIDTH;
  pixel[0] = (size_t)x;
  pixel[1] = (size_t)y;
  return x <= tile->pixels.x1 && y <= tile->pixels.y1;
}

void cr_packet_add_cylinders(const cr_detector *detector, const cr_tile *tile, int packet,
                             vfloat *sums) {
  const size_t width = (size_t)tile->view->size[0];
  const int x = packet_x(tile, packet), y = packet_y(tile, packet);
  for (size_t i = 0; i < tile->scene->cylinder_count; i++) {
    const float *spans = detector->thicknesses[i * detector->thickness_stride].spans;
    vfloat lengths = {0};
    size_t pixel[2];
    UNROLL for (int lane = 0; lane < LANES; lane++) lengths[lane] =
        find_pixel(tile, x, y, lane, pixel) ? spans[pixel[1] * width + pixel[0]] : 0;
    if (!any_above(lengths, splat(0)))
      continue;
    lengths *= cr_packet_stretch(tile, packet);
    sums[0] += lengths;
    for (int band = 0; band < tile->scene->summary.bands; band++)
      sums[1 + band] +=
          lengths * cr_to_float(attenuation_of(detector, &tile->scene->cylinders[i], band));
  }
}

static void shine(const cr_detector *detector, const cr_scene *scene,
                  const cr_prepared_cylinders *set, vfloat lengths, cr_light_fragment *fragment) {
  const int channels = set->channels[CR_EMISSION];
  for (int band = 0; band < scene->summary.bands; band++) {
    const double emission = channels ? set->values[CR_EMISSION][channels > 1 ? band : 0] : 0;
    const vfloat thickness = lengths * cr_to_float(attenuation_of(detector, set, band));
    fragment->bands[band].thickness = thickness;
    fragment->bands[band].glow =
        lengths * mean_transmission(thickness) * cr_to_float(emission / scene->units[CR_EMISSION]);
  }
}

cr_status cr_fragments_add_cylinders(const cr_detector *detector, const cr_tile *tile, int packet,
                                     cr_light_fragment *room, cr_fragments *fragments,
                                     cr_report *report) {
  const cr_scene *scene = tile->scene;
  const int x = packet_x(tile, packet), y = packet_y(tile, packet);
  for (size_t i = 0; i < scene->cylinder_count; i++) {
    const cr_interval *intervals[LANES] = {0};
    size_t counts[LANES] = {0}, most = 0, pixel[2];
    for (int lane = 0; lane < LANES; lane++) {
      if (find_pixel(tile, x, y, lane, pixel))
        intervals[lane] =
            cr_thickness_intervals(&detector->thicknesses[i * detector->thickness_stride],
                                   (size_t)tile->view->size[0], pixel[0], pixel[1], &counts[lane]);
      most = counts[lane] > most ? counts[lane] : most;
    }
    for (size_t n = 0; n < most; n++) {
      for (int lane = 0; lane < LANES; lane++) {
        const cr_interval met = n < counts[lane] ? intervals[lane][n] : (cr_interval){0};
        room->depth[lane] = cr_to_float((met.from + met.to) / 2 - tile->nearest);
        room->span[lane] = cr_to_float(met.to - met.from);
      }
      shine(detector, scene, &scene->cylinders[i], room->span * cr_packet_stretch(tile, packet),
            room);
      CR_TRY(fragments_add(fragments, room, 1, light_fragment_width(scene->summary.bands), report));
    }
  }
  return CR_OK;
}
