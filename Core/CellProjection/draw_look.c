// What a look adds to a frame: cells that need no drawing, and what the others' shaders are told.
#include "CellProjection/state.h"

#include "Common/vector.h"
#include "RayCast/pictures.h"
#include "Scene/Look/look.h"
#include "Scene/Look/root_bounds.h"
#include "Scene/leaf.h"

#include <string.h>

void cr_projector_set_look(cr_projector *self, const cr_look *look) {
  self->look = look;
}

bool cr_look_wants(const cr_projector *self, const cr_leaf *leaf, int cell) {
  const cr_active_ranges *active = cr_look_active_ranges(self->look);
  if (!(leaf->present >> cell & 1))
    return false;
  if (!active)
    return !self->look || !leaf->negative;
  if (self->look->mode == CR_ISOSURFACE && !cr_has_slope(leaf, cell))
    return false;
  return leaf->lows ? cr_ranges_overlap(active, leaf->lows[cell], leaf->highs[cell])
                    : cr_ranges_overlap(active, leaf->range[0], leaf->range[1]);
}

int cr_look_describe(const cr_projector *self, const cr_leaf *leaf, int cell,
                     cr_texel texels[CR_LOOK_TEXELS], bool *gentle) {
  const cr_look *look = self->look;
  *gentle = false;
  if (!look || look->mode == CR_MAXIMUM)
    return 0;
  if (look->lighting.shading) {
    double data_to_eye[3][3];
    float gradients[3][3];
    cr_view_to_eye(self->viewport.view, data_to_eye);
    cr_leaf_gradients(leaf, cell, data_to_eye, gradients);
    const cr_error_bounds errors = cr_error_bounds_of(leaf, cell);
    const float lasts[3] = {errors.noise, errors.jump, errors.overhang};
    for (int k = 0; k < 3; k++)
      texels[k] = (cr_texel){{gradients[k][0], gradients[k][1], gradients[k][2], lasts[k]}};
    return 3;
  }
  const cr_projection_row *row = &cr_projections[leaf->kind];
  if (!row->is_nearly_linear)
    return 0;
  const float low = leaf->lows[cell], high = leaf->highs[cell];
  const cr_patch *patch = cr_patch_table_find(&look->transfer.patch_table, (low + high) / 2);
  *gentle = !look->transfer.separate && row->is_nearly_linear(leaf, cell) &&
            cr_max(high - patch->middle, patch->middle - low) * patch->scale <= 1;
  if (*gentle)
    memcpy(texels, patch, sizeof *patch);
  return *gentle ? CR_LOOK_TEXELS : 0;
}

bool cr_projector_wants_framebuffer(const cr_projector *self) {
  return self->opaque.flags && self->batches_given == self->batches_ready &&
         self->items_built < self->item_count &&
         self->items_built > self->items_at_cull + self->item_count / CR_CULLS;
}

void cr_projector_cull(cr_projector *self, const float *framebuffer) {
  const cr_rectangle window = self->viewport.window;
  const size_t width = (size_t)(window.x1 - window.x0) + 1;
  self->items_at_cull = self->items_built;
#pragma omp parallel for schedule(dynamic, 4)
  for (int y0 = window.y0; y0 <= window.y1; y0 += CR_MASK_SQUARE)
    for (int x0 = window.x0; x0 <= window.x1; x0 += CR_MASK_SQUARE) {
      uint8_t *flag = cr_mask_at(&self->opaque, x0, y0);
      float least = 1;
      for (int y = y0;
           y < y0 + CR_MASK_SQUARE && y <= window.y1 && least > 0.5F && *flag < CR_HIDDEN; y++)
        for (int x = x0; x < x0 + CR_MASK_SQUARE && x <= window.x1; x++) {
          const float alpha =
              framebuffer[4 * ((size_t)(y - window.y0) * width + (size_t)(x - window.x0)) + 3];
          least = alpha < least ? alpha : least;
        }
      while (*flag < CR_HIDDEN && 1 - least < 0.5F / (float)(1 << *flag))
        ++*flag;
    }
}

cr_status cr_projector_repaint(const cr_projector *self, const float *framebuffer, uint8_t *rgba,
                               cr_report *report) {
  const cr_view *view = self->viewport.view;
#pragma omp parallel for
  for (size_t i = 0; i < 4 * (size_t)view->size[0] * (size_t)view->size[1]; i++)
    rgba[i] = (uint8_t)(cr_clamp(framebuffer[i], 0, 1) * 255 + 0.5);
  return cr_framebuffer_trace(self->scene, view, &(cr_framebuffer){self->look, rgba},
                              &self->unordered, report);
}

// Two texels a knot, both with the next knot's numbers too.
static void write_knot(const cr_ramp *ramp, int knot, float texels[2][4]) {
  const float top = CR_KNOT_LEVELS - 1;
  for (int next = 0; next < 2; next++) {
    texels[0][next] = ramp->rows[CR_KNOT_VALUE][knot + next];
    texels[0][2 + next] = ramp->rows[CR_KNOT_OPACITY][knot + next];
  }
  for (int k = 0; k < 3; k++) {
    const float *colours = ramp->rows[CR_KNOT_COLOUR + k] + knot;
    texels[1][k] = roundf(top * colours[0]) * CR_KNOT_LEVELS + roundf(top * colours[1]);
  }
  texels[1][3] = 0;
}

cr_look_uniforms cr_look_lay_out(const cr_look *look, float (*texels)[4]) {
  const cr_transfer_function *transfer = &look->transfer;
  const cr_lights *lights = &look->lighting;
  cr_look_uniforms layout = {
      .mode = look->mode,
      .active_count = look->active.count,
      .active_ranges = look->active.ranges,
      .shading = lights->shading,
      .material = {lights->ambient, lights->diffuse, lights->specular, lights->specular_power},
      .light_count = lights->count,
      .light_directions = lights->directions,
      .light_colours = lights->colours,
      .level_count = look->isovalues.count,
      .levels = look->isovalues.levels,
      .surface_opacity = look->isovalues.opacity,
      .least_transmission = CR_OPAQUE};
  if (look->mode == CR_ISOSURFACE)
    return layout;
  layout.separate = transfer->separate;
  layout.unit_distance = transfer->unit_distance;
  layout.highest_extinction = transfer->highest_opacity / transfer->unit_distance;
  for (int field = 0; field <= transfer->separate; field++) {
    const cr_ramp *ramp = &transfer->ramps[field];
    for (int knot = 0; knot < ramp->count && texels; knot++)
      write_knot(ramp, knot, texels + layout.texel_count + 2 * (size_t)knot);
    layout.ramps[field][0] = (int)layout.texel_count;
    layout.ramps[field][1] = ramp->count;
    layout.slopes[field][0] = ramp->opacity_slope;
    layout.slopes[field][1] = ramp->colour_slope;
    layout.texel_count += 2 * (size_t)ramp->count;
  }
  return layout;
}
