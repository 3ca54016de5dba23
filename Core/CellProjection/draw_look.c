// What a look adds to a frame: cells that need no drawing, and what the others' shaders are told.
#include "CellProjection/state.h"

#include "Common/vector.h"
#include "RayCast/paint.h"
#include "Scene/Look/root_bounds.h"
#include "Scene/Look/transfer_function.h"
#include "Scene/leaf.h"

#include <string.h>

// Of a hexahedron's values: the share that may be far from linear, for one step to cross it.
#define MOST_BEND 0.15F

void cr_projector_set_look(cr_projector *self, const cr_look *look) {
  self->look = look;
}

const cr_sieve *cr_look_sieve(const cr_look *look) {
  return !look || look->mode == CR_MAXIMUM ? NULL
         : look->mode == CR_ISOSURFACE     ? &look->surfaces->sieve
                                           : &look->palette->sieve;
}

bool cr_look_wants(const cr_projector *self, const cr_piece *piece, int cell) {
  const cr_sieve *sieve = cr_look_sieve(self->look);
  if (!sieve)
    return !self->look || !piece->negative;
  if (self->look->mode == CR_ISOSURFACE && !cr_has_slope(piece, cell))
    return false;
  return piece->shape == CR_VOXELS ? cr_sieve_passes(sieve, piece->range[0], piece->range[1])
                                   : cr_sieve_passes(sieve, piece->lows[cell], piece->highs[cell]);
}

static bool is_nearly_linear(const cr_piece *piece, int cell) {
  if (piece->shape != CR_HEXAHEDRA || piece->degrees[CR_ATTENUATION] == 0)
    return piece->shape != CR_VOXELS && piece->degrees[CR_ATTENUATION] <= 1;
  const float *t = cr_piece_terms(piece, CR_ATTENUATION, cell);
  return fabsf(t[3]) + fabsf(t[5]) + fabsf(t[6]) + 2 * fabsf(t[7]) <=
         MOST_BEND * (piece->highs[cell] - piece->lows[cell]);
}

int cr_look_describe(const cr_projector *self, const cr_piece *piece, int cell,
                     cr_texel texels[CR_LOOK_TEXELS], bool *gentle) {
  const cr_look *look = self->look;
  *gentle = false;
  if (!look || look->mode == CR_MAXIMUM)
    return 0;
  if (look->lighting.shading) {
    double data_to_eye[3][3];
    float gradients[3][3];
    cr_view_to_eye(self->stage.view, data_to_eye);
    cr_piece_gradients(piece, cell, data_to_eye, gradients);
    const cr_doubts doubts = cr_doubts_of(piece, cell);
    const float lasts[3] = {doubts.noise, doubts.seam, doubts.overhang};
    for (int k = 0; k < 3; k++)
      texels[k] = (cr_texel){{gradients[k][0], gradients[k][1], gradients[k][2], lasts[k]}};
    return 3;
  }
  const float low = piece->lows[cell], high = piece->highs[cell];
  const cr_patch *patch = cr_patchwork_find(&look->palette->patchwork, (low + high) / 2);
  *gentle = !look->palette->separate && is_nearly_linear(piece, cell) &&
            cr_max(high - patch->middle, patch->middle - low) * patch->scale <= 1;
  if (*gentle)
    memcpy(texels, patch, sizeof *patch);
  return *gentle ? CR_LOOK_TEXELS : 0;
}

bool cr_projector_wants_film(const cr_projector *self) {
  return self->opaque.flags && self->parcels_given == self->parcels_ready &&
         self->items_wrapped < self->item_count &&
         self->items_wrapped > self->items_at_cull + self->item_count / CR_CULLS;
}

void cr_projector_cull(cr_projector *self, const float *film) {
  const cr_rectangle window = self->stage.window;
  const size_t width = (size_t)(window.x1 - window.x0) + 1;
  self->items_at_cull = self->items_wrapped;
#pragma omp parallel for schedule(dynamic, 4)
  for (int y0 = window.y0; y0 <= window.y1; y0 += CR_MASK_SQUARE)
    for (int x0 = window.x0; x0 <= window.x1; x0 += CR_MASK_SQUARE) {
      uint8_t *flag = cr_mask_at(&self->opaque, x0, y0);
      float least = 1;
      for (int y = y0;
           y < y0 + CR_MASK_SQUARE && y <= window.y1 && least > 0.5F && *flag < CR_HIDDEN; y++)
        for (int x = x0; x < x0 + CR_MASK_SQUARE && x <= window.x1; x++) {
          const float alpha =
              film[4 * ((size_t)(y - window.y0) * width + (size_t)(x - window.x0)) + 3];
          least = alpha < least ? alpha : least;
        }
      while (*flag < CR_HIDDEN && 1 - least < 0.5F / (float)(1 << *flag))
        ++*flag;
    }
}

cr_status cr_projector_repaint(const cr_projector *self, const float *film, uint8_t *rgba,
                               cr_report *report) {
  const cr_view *view = self->stage.view;
#pragma omp parallel for
  for (size_t i = 0; i < 4 * (size_t)view->size[0] * (size_t)view->size[1]; i++)
    rgba[i] = (uint8_t)(cr_clamp(film[i], 0, 1) * 255 + 0.5);
  return cr_volume_paint(self->scene, view, self->look, &self->unordered, (cr_picture){rgba},
                         report);
}

// Two texels a knot, both with the next knot's numbers too. A float holds two colours of 12 bits.
static void write_knot(const cr_ramp *ramp, int knot, float texels[2][4]) {
  for (int next = 0; next < 2; next++) {
    texels[0][next] = ramp->rows[CR_KNOT_VALUE][knot + next];
    texels[0][2 + next] = ramp->rows[CR_KNOT_OPACITY][knot + next];
  }
  for (int k = 0; k < 3; k++) {
    const float *colours = ramp->rows[CR_KNOT_COLOUR + k] + knot;
    texels[1][k] = roundf(4095 * colours[0]) * 4096 + roundf(4095 * colours[1]);
  }
  texels[1][3] = 0;
}

cr_palette_layout cr_palette_lay_out(const cr_palette *palette, float (*texels)[4]) {
  cr_palette_layout layout = {.sieve = palette->sieve,
                              .separate = palette->separate,
                              .unit_distance = palette->unit_distance,
                              .highest_extinction =
                                  palette->highest_opacity / palette->unit_distance};
  for (int field = 0; field <= palette->separate; field++) {
    const cr_ramp *ramp = &palette->ramps[field];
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
