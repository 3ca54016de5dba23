// Optics: the largest value along each ray, shown by the palette. Segments may come in any order.
#include "RayCast/Optics/knots.h"
#include "RayCast/Optics/optics.h"

typedef struct {
  cr_batch batch;
  const cr_palette *palette;
  cr_course course;
  vfloat largest[][CR_FIELDS]; // by block
} maximizer;

static void raise_largest(const cr_course *course, int i, vint meets, float sensitivity,
                          vfloat *largest) {
  const vfloat middle = course->powers[0][i];
  const vint is_nan = middle > CR_STORED_NAN / 2;
  vfloat best = pick(meets & is_nan, vmax(*largest, splat(CR_ONLY_NAN)), *largest);
  meets &= ~is_nan & (middle + course_swing(course, i) > best);
  const vint counts = round_arcs(course_count_arcs(course, i, splat(sensitivity)));
  const vfloat width = 2 * reciprocal(to_floats(counts));
  for (int n = 0, most = largest_lane(counts & meets); n < most; n++) {
    const vfloat from = (float)n * width - 1;
    const cr_arc arc = course_arc(course, i, from, from + width);
    const vfloat inner = course_at(course, i, from + width * arc_turn(arc));
    best = pick(meets & (counts > n), vmax(vmax(best, inner), vmax(arc.start, arc.end)), best);
  }
  *largest = best;
}

static void compare(cr_batch *batch) {
  maximizer *self = (maximizer *)batch;
  for (int field = 0; field <= self->palette->separate; field++) {
    const cr_ramp *ramp = &self->palette->ramps[field];
    cr_course_find(&self->course, batch, field);
    for (int i = 0; i < batch->count; i++)
      raise_largest(&self->course, i, batch->segments[i].span > 0,
                    (ramp->colour_slope + ramp->opacity_slope) / ARC_COLOUR_ERROR,
                    &self->largest[batch->segments[i].block][field]);
  }
}

static vfloat show(const maximizer *self, int block, int field, int number) {
  const vfloat largest = self->largest[block][field];
  return ramp_at(&self->palette->ramps[field], number,
                 pick(largest > CR_ONLY_NAN, largest, splat(CR_STORED_NAN)));
}

cr_status cr_maximize_tile(const cr_tile *tile, const void *target, cr_report *report) {
  const cr_canvas *canvas = target;
  const int blocks = tile_blocks(tile);
  CR_TRY(cr_workspace_require(
      tile->workspace, sizeof(maximizer) + (size_t)blocks * sizeof(vfloat[CR_FIELDS]), report));
  maximizer *self = tile->workspace->memory;
  self->palette = canvas->look->palette;
  for (int block = 0; block < blocks; block++)
    self->largest[block][0] = self->largest[block][1] = splat(CR_NO_MAXIMUM);
  cr_batch_init(&self->batch, tile, compare);
  for (size_t i = 0; i < tile->piece_count; i++)
    cr_batch_draw(&self->batch, i);
  for (int block = 0; block < blocks; block++) {
    vfloat levels[4];
    levels[3] = keep(self->largest[block][0] > CR_NO_MAXIMUM,
                     vmin(show(self, block, 0, CR_KNOT_OPACITY), splat(1)));
    for (int k = 0; k < 3; k++)
      levels[k] = levels[3] * show(self, block, self->palette->separate, CR_KNOT_COLOUR + k);
    const size_t pixels = (size_t)tile->view->size[0] * (size_t)tile->view->size[1];
    for (size_t field = 0; field <= self->palette->separate && canvas->numbers; field++)
      cr_block_store(tile, block, self->largest[block][field], canvas->numbers + field * pixels);
    cr_block_paint(tile, block, levels, canvas->rgba);
  }
  return CR_OK;
}
