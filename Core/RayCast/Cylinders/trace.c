// The exact method: each ray's intervals in the chunks, a strip of rows on each thread.
#include "Common/memory.h"
#include "Common/report.h"
#include "RayCast/Cylinders/bins.h"
#include "RayCast/Cylinders/strip.h"

typedef struct {
  const cr_cylinder_set *body;
  const cr_view *view;
  cr_quadric_tracer *tracer;
  cr_thickness_image *shadow;
  cr_loop *loop;
  double steps[3][3];
  cr_rectangle *covers; // by chunk
  cr_bins strips;
} tracing;

// Rays are counted from the chunk's own depth and pixel, so that a far source costs no digits.
static void sight(const tracing *self, const cr_chunk *chunk, cr_sighting *seen) {
  const cr_view *view = self->view;
  cr_forms forms;
  cr_chunk_forms(chunk, self->body->round, &forms);
  double offset[3];
  cr_subtract(chunk->origin, view->origin, offset);
  seen->sign = forms.sign;
  seen->constant = forms.constant;
  seen->depth = cr_dot(view->rows[2], offset);
  const cr_contour *contour = &self->body->contour;
  for (int k = 0; k < 3 && contour->kind == CR_ELLIPSE; k++)
    forms.rows[CR_FORM_Y][k] /= contour->ratios[0];
  for (int form = 0; form < CR_FORMS; form++) {
    seen->values[form][2] = forms.rows[form][3];
    seen->rates[form][2] = cr_dot(forms.rows[form], self->steps[2]);
  }
  for (int axis = 0; axis < 2; axis++) {
    const double place = cr_dot(view->rows[axis], offset);
    const bool converges = view->converges[axis];
    seen->centre[axis] = cr_view_centre(view, axis);
    for (int form = 0; form < CR_FORMS; form++) {
      const double slope = cr_dot(forms.rows[form], self->steps[axis]);
      seen->values[form][axis] = converges ? slope * seen->depth : slope;
      seen->values[form][2] -= slope * place;
      seen->rates[form][axis] = converges ? slope : 0;
    }
  }
}

static cr_status fill_strip(const tracing *self, size_t number, cr_strip *strip) {
  const size_t first = self->strips.starts[number], end = self->strips.starts[number + 1];
  const int last_row = strip->first_row + CR_STRIP_ROWS - 1;
  strip->slack = 1e-12 * cr_bounds_diagonal(self->body->bounds) / cr_norm(self->steps[2]);
  strip->operand = self->body->chunks[self->strips.items[first]].operand;
  for (size_t i = first; i < end; i++) {
    const cr_chunk *chunk = &self->body->chunks[self->strips.items[i]];
    if (chunk->operand != strip->operand)
      CR_TRY(cr_strip_change_operand(strip, chunk->operand));
    cr_rectangle pixels = self->covers[self->strips.items[i]];
    pixels.y0 = pixels.y0 > strip->first_row ? pixels.y0 : strip->first_row;
    pixels.y1 = pixels.y1 < last_row ? pixels.y1 : last_row;
    cr_sighting seen;
    sight(self, chunk, &seen);
    CR_TRY(self->tracer(&seen, pixels, strip));
  }
  return cr_strip_resolve(strip, self->view, self->shadow);
}

static cr_status trace_strip(const void *context, size_t number, cr_report *report) {
  const tracing *self = context;
  if (!cr_loop_continues(self->loop, number))
    return CR_CANCELLED;
  if (self->strips.starts[number] == self->strips.starts[number + 1])
    return CR_OK;
  cr_strip strip;
  cr_status status =
      cr_strip_init(&strip, self->body, self->view, (int)number * CR_STRIP_ROWS, report);
  if (status == CR_OK)
    status = fill_strip(self, number, &strip);
  cr_strip_release(&strip);
  return status;
}

static cr_status trace_all(tracing *self, bool with_intervals, cr_report *report) {
  const cr_view *view = self->view;
  const size_t count = self->body->count, strips = self->loop->total;
  const size_t pixels = (size_t)view->size[0] * (size_t)view->size[1];
  CR_TRY(cr_view_find_steps(view, self->steps, report));
  CR_TRY(CR_ALLOCATE(self->shadow->spans, pixels, report));
  if (with_intervals) {
    CR_TRY(CR_ALLOCATE(self->shadow->ends, pixels, report));
    CR_TRY(cr_memory_allocate(&self->shadow->strips, strips, sizeof(void *), report));
    self->shadow->strip_count = strips;
  }
  CR_TRY(cr_memory_allocate_aligned(&self->covers, count, sizeof *self->covers, report));
#pragma omp parallel for if (count > 1000)
  for (size_t i = 0; i < count; i++) {
    double bounds[6];
    cr_chunk_bounds(&self->body->chunks[i], view->rows, view->origin, bounds);
    self->covers[i] =
        cr_view_cover(view, bounds, (cr_rectangle){0, 0, view->size[0] - 1, view->size[1] - 1});
  }
  for (size_t i = 0; i < count; i++) {
    const cr_rectangle cover = self->covers[i];
    if (!cr_rectangle_is_empty(cover))
      for (int strip = cover.y0 / CR_STRIP_ROWS; strip <= cover.y1 / CR_STRIP_ROWS; strip++)
        CR_TRY(cr_bins_add(&self->strips, (uint32_t)strip, (uint32_t)i, report));
  }
  CR_TRY(cr_bins_close(&self->strips, strips, report));
  return cr_parallel_for(strips, trace_strip, self, report);
}

cr_status cr_thickness_trace(const cr_cylinder_set *body, const cr_view *view,
                             cr_quadric_tracer *tracer, bool with_intervals,
                             cr_thickness_image *shadow, cr_loop progress) {
  progress.total = ((size_t)view->size[1] + CR_STRIP_ROWS - 1) / CR_STRIP_ROWS;
  tracing self = {body, view, tracer, shadow, &progress};
  const cr_status status = trace_all(&self, with_intervals, progress.report);
  free(self.covers);
  cr_bins_release(&self.strips);
  return status;
}
