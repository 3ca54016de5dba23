// Everything that the core can do with some data, for the tests of failure and for the fuzzers.
// Each use stops at the first failure, and releases what it holds.
#ifndef CR_TESTING_USES_H
#define CR_TESTING_USES_H

#include "CellProjection/projector.h"
#include "Common/report.h"
#include "Common/vector.h"
#include "cellray/bcc_grid.h"
#include "cellray/bcc_resample.h"
#include "cellray/bezier_volume.h"
#include "cellray/fit.h"
#include "cellray/parallel.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { USE_WIDTH = 19, USE_HEIGHT = 11, USE_PIXELS = USE_WIDTH * USE_HEIGHT, USE_BANDS = 5 };

typedef struct {
  cr_report report;
  cr_beam beam; // as for cr_beam_complete, without a resolution
  double tolerance;
  uint64_t digest; // of all results
} user;

static inline void digest(user *self, const void *bytes, size_t size) {
  for (size_t i = 0; i < size; i++)
    self->digest = (self->digest ^ ((const uint8_t *)bytes)[i]) * 1099511628211U;
}

// Makes or updates a scene. For looks, the part's attenuation gives the opacity.
static inline cr_status use_part_as_scene(user *self, cr_part part, bool for_looks,
                                          const cr_communicator *comm, cr_scene **scene) {
  cr_dataset dataset = {sizeof dataset,      part.mesh,        part.grid,
                        part.reconstruction, part.attenuation, part.emission};
  part.attenuation.component = part.attenuation.component == CR_MAGNITUDE ? CR_MAGNITUDE : 0;
  part.emission.component = 0;
  dataset.scalars = part.emission.values.data ? part.emission : part.attenuation;
  dataset.opacity_scalars = part.emission.values.data ? part.attenuation : (cr_field){0};
  const cr_scene_input input = {sizeof input, &dataset, 1, self->tolerance, for_looks, comm};
  return cr_scene_update(scene, &input, NULL, &self->report);
}

static inline cr_status look_at(user *self, const cr_scene *scene, cr_view *view) {
  cr_beam beam = self->beam;
  beam.resolution[0] = USE_WIDTH;
  beam.resolution[1] = USE_HEIGHT;
  const cr_scene_summary summary = cr_scene_summarize(scene);
  cr_beam_complete(&beam, summary.bounds);
  return cr_view_from_beam(view, &beam, &self->report);
}

typedef struct {
  float integrals[2 * USE_PIXELS * USE_BANDS], transmissions[2 * USE_PIXELS * USE_BANDS];
  float lengths[2 * USE_PIXELS], intensities[2 * USE_PIXELS * USE_BANDS];
  uint8_t rgba[4 * USE_PIXELS];
} two_pictures;

static inline cr_radiograph as_radiograph(two_pictures *p) {
  return (cr_radiograph){p->integrals, p->transmissions, p->lengths, p->intensities};
}

static inline cr_status use_radiographs(user *self, cr_scene *scene) {
  two_pictures pictures = {0};
  const cr_radiograph images = as_radiograph(&pictures);
  cr_view views[2];
  const cr_exposure exposure = {0.5, 0, 1};
  CR_TRY(look_at(self, scene, &views[0]));
  views[1] = views[0];
  const cr_series series = {sizeof series, views, 2, exposure, images};
  CR_TRY(cr_radiographs_take(scene, &series, &self->report));
  CR_TRY(cr_radiograph_paint(scene, views, exposure, (const double[3]){1, 1, 1}, pictures.rgba,
                             &self->report));
  digest(self, &pictures, sizeof pictures);
  return CR_OK;
}

static inline cr_status use_exposure(user *self, const cr_scene *scene) {
  cr_exposure exposure;
  CR_TRY(cr_exposure_choose(scene, &exposure, &self->report));
  digest(self, &exposure.scale, sizeof exposure.scale);
  return CR_OK;
}

static inline cr_status stream(user *self, cr_projector *projector, const cr_view *view,
                               cr_order order) {
  cr_shader_units units;
  CR_TRY(cr_projector_begin(projector, view, (cr_window){{0, 0}, {USE_WIDTH, USE_HEIGHT}}, order,
                            0.01, &units, &self->report));
  for (const cr_draw_batch *batch;;) {
    CR_TRY(cr_projector_next(projector, 0, &batch, &self->report));
    if (!batch)
      return CR_OK;
    digest(self, batch->indices, batch->index_count * sizeof *batch->indices);
  }
}

static inline cr_status project(user *self, cr_projector *projector, const cr_view *view,
                                const cr_look *look) {
  two_pictures pictures = {0};
  const cr_radiograph images = as_radiograph(&pictures);
  if (look) {
    cr_projector_set_look(projector, look);
    CR_TRY(stream(self, projector, view,
                  cr_look_lay_out(look, NULL).mode == CR_MAXIMUM ? CR_ANY_ORDER : CR_NEAR_FIRST));
    if (cr_projector_count(projector).unordered_pixels)
      CR_TRY(cr_projector_repaint(projector, pictures.integrals, pictures.rgba, &self->report));
  } else {
    CR_TRY(stream(self, projector, view, CR_ANY_ORDER));
    CR_TRY(stream(self, projector, view, CR_FAR_FIRST));
    CR_TRY(cr_projector_retrace(projector, (cr_exposure){1}, &images, &self->report));
  }
  digest(self, &pictures, sizeof pictures);
  return CR_OK;
}

// `look` is for a scene for looks.
static inline cr_status use_projector(user *self, const cr_scene *scene, const cr_look *look) {
  if (cr_projector_find_obstacle(scene) || self->beam.projection == CR_PUSHBROOM)
    return CR_OK;
  cr_view view;
  cr_projector *projector = NULL;
  CR_TRY(look_at(self, scene, &view));
  CR_TRY(cr_projector_create(&projector, scene, (cr_device){1024, 8}, &self->report));
  const cr_status status = project(self, projector, &view, look);
  cr_projector_destroy(projector);
  return status;
}

// A tent over the range that is the context.
static inline void tent(void *context, double value, double *opacity) {
  const double *range = context, place = (value / 2 - range[0] / 2) / (range[2] / 2 - range[0] / 2);
  *opacity = place >= 0 && place <= 1 ? 0.9 - fabs(place - 0.5) : 0.4;
}

static inline void orange(void *context, double value, double *colour) {
  tent(context, value, colour);
  colour[1] = colour[0] / 2;
  colour[2] = 0;
}

// Stands for a communicator whose members all hold the same.
static inline void combine_alike(void *context, void *values, size_t count, cr_type type,
                                 cr_combination how) {
  (void)context, (void)values, (void)count, (void)type, (void)how;
}

static inline void broadcast_alike(void *context, void *bytes, size_t count, int from) {
  (void)context, (void)bytes, (void)count, (void)from;
}

static inline void swap_alike(void *context, int partner, const void *sent, size_t sent_bytes,
                              void *received, size_t received_bytes) {
  (void)context, (void)partner, (void)sent_bytes;
  memcpy(received, sent, received_bytes);
}

static inline cr_communicator comm_of(int size) {
  return (cr_communicator){sizeof(cr_communicator), 0,         size, NULL, combine_alike,
                           broadcast_alike,         swap_alike};
}

static inline cr_status paint(user *self, const cr_scene *scene, const cr_look *look) {
  uint8_t rgba[4 * USE_PIXELS] = {0};
  float depths[USE_PIXELS];
  cr_view view;
  CR_TRY(look_at(self, scene, &view));
  CR_TRY(cr_volume_paint(scene, &view, look, &(cr_picture){sizeof(cr_picture), rgba, depths},
                         &self->report));
  digest(self, rgba, sizeof rgba);
  return use_projector(self, scene, look);
}

// The scene may be shared if the mode is CR_MAXIMUM.
static inline cr_status use_look(user *self, const cr_scene *scene, cr_mode mode,
                                 cr_shading shading, double surface_opacity) {
  const cr_scene_summary summary = cr_scene_summarize(scene);
  double nodes[3] = {summary.range[0], summary.range[0] / 2 + summary.range[1] / 2,
                     summary.range[1]};
  const cr_look_options options = {sizeof options,
                                   mode,
                                   {nodes, 3, orange, nodes},
                                   {nodes, 3, tent, nodes},
                                   surface_opacity < 1 ? 0.5 : 0.02,
                                   nodes,
                                   3,
                                   surface_opacity};
  const cr_light light = {{0, 0, 1}, {1, 1, 1}};
  const cr_lighting lighting = {sizeof lighting, shading, 0.2, 0.7, 0.2, 10, &light, 1};
  cr_look *look = NULL;
  CR_TRY(cr_look_create(&look, scene, &options, &self->report));
  cr_status status = cr_look_set_lighting(look, &lighting, &self->report);
  if (status == CR_OK)
    status = paint(self, scene, look);
  cr_look_destroy(look);
  return status;
}

// The part as one of so many ranks holds it.
static inline cr_status use_ranks(user *self, cr_part part, int rank_count) {
  const cr_communicator comm = comm_of(rank_count);
  cr_scene *scene = NULL;
  CR_TRY(use_part_as_scene(self, part, false, &comm, &scene));
  cr_status status = use_radiographs(self, scene);
  if (status == CR_OK)
    status = use_exposure(self, scene);
  if (status == CR_OK)
    status = use_part_as_scene(self, part, true, &comm, &scene);
  if (status == CR_OK)
    status = use_look(self, scene, CR_MAXIMUM, CR_UNSHADED, 1);
  cr_scene_destroy(scene);
  return status;
}

static inline void finish_cells(user *self, cr_cells *cells) {
  digest(self, cells->values, cells->point_count * sizeof *cells->values);
  cr_cells_release(cells);
}

static inline cr_status use_grid(user *self, const cr_scene *scene, const cr_bcc_options *options) {
  cr_cells cells;
  CR_TRY(cr_bcc_grid_build(scene, options, &cells, &self->report));
  finish_cells(self, &cells);
  return CR_OK;
}

static inline void finish_lattice(user *self, cr_bcc_lattice *lattice) {
  digest(self, lattice->corners, (size_t)lattice->grid.size[0] * sizeof *lattice->corners);
  cr_bcc_lattice_release(lattice);
}

static inline cr_status use_resampling(user *self, const cr_scene *scene) {
  const cr_scene_summary summary = cr_scene_summarize(scene);
  const cr_grid box = cr_bcc_box_round(summary.bounds, 0);
  cr_bcc_lattice lattice;
  const double edge = cr_bounds_diagonal(summary.bounds) / 6;
  CR_TRY(cr_bcc_resample_scene(scene, &box, edge, &lattice, &self->report));
  finish_lattice(self, &lattice);
  return CR_OK;
}

static inline cr_status use_image_resampling(user *self, const cr_part *image, double cell_size) {
  cr_bcc_lattice lattice;
  CR_TRY(
      cr_bcc_resample_image(image->grid, &image->attenuation, cell_size, &lattice, &self->report));
  finish_lattice(self, &lattice);
  return CR_OK;
}

static inline cr_status use_fit(user *self, const cr_scene *scene, const cr_mesh *mesh,
                                cr_fit_options options) {
  cr_fit fit;
  cr_cells cells;
  CR_TRY(cr_fit_compute(mesh, scene, &options, &fit, &self->report));
  const cr_array coefficients = {fit.coefficients, CR_FLOAT64, mesh->cell_count, fit.count};
  const cr_status status =
      cr_bezier_cells_build(mesh, &coefficients, options.continuous, &cells, &self->report);
  if (status == CR_OK)
    finish_cells(self, &cells);
  cr_fit_release(&fit);
  return status;
}

static inline cr_status use_convolution(user *self, const cr_part *image,
                                        const cr_bezier_options *options) {
  cr_bezier_volume volume;
  CR_TRY(cr_bezier_volume_build(image->grid, &image->attenuation, (cr_hidden){0}, options, &volume,
                                &self->report));
  digest(self, volume.points, 3 * volume.point_count * sizeof *volume.points);
  digest(self, volume.coefficients, volume.cell_count * sizeof *volume.coefficients);
  cr_bezier_volume_release(&volume);
  return CR_OK;
}

static inline cr_status use_sections(user *self, const cr_cylinders *cylinders) {
  cr_tubes tubes;
  CR_TRY(cr_cylinders_check(cylinders, &self->report));
  CR_TRY(cr_tubes_build(cylinders->sections, &cylinders->contour, &tubes, &self->report));
  digest(self, tubes.points, 3 * tubes.point_count * sizeof *tubes.points);
  cr_tubes_release(&tubes);
  cr_scene *scene = NULL;
  const cr_scene_input input = {sizeof input, .tolerance = self->tolerance, .cylinders = cylinders,
                                1};
  CR_TRY(cr_scene_update(&scene, &input, NULL, &self->report));
  const cr_status status = use_radiographs(self, scene);
  cr_scene_destroy(scene);
  return status;
}

// `cylinders` has no sections yet.
static inline cr_status use_lines(user *self, const cr_lines *lines, const cr_sweep *sweep,
                                  cr_cylinders cylinders) {
  cr_lines sections;
  CR_TRY(cr_sections_cut(lines, sweep, &cylinders.contour, &sections, &self->report));
  cylinders.sections = &sections;
  const cr_status status = use_sections(self, &cylinders);
  cr_lines_release(&sections);
  return status;
}

#endif
