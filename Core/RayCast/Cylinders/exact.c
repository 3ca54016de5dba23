#include "Common/memory.h"
#include "Common/report.h"
#include "RayCast/Cylinders/bins.h"
#include "RayCast/Cylinders/thickness.h"
#include "RayCast/Cylinders/tracer.h"
#include "Scene/Cylinders/contour.h"

#include <stdlib.h>

void cr_thickness_release(cr_thickness_image *shadow) {
  for (size_t i = 0; i < shadow->strip_count; i++)
    free(shadow->strips[i]);
  free(shadow->strips);
  free(shadow->ends);
  free(shadow->spans);
  *shadow = (cr_thickness_image){0};
}

const cr_interval *cr_thickness_intervals(const cr_thickness_image *shadow, size_t width, size_t x,
                                          size_t y, size_t *count) {
  const size_t pixel = y * width + x;
  const size_t first = x == 0 && y % CR_STRIP_ROWS == 0 ? 0 : shadow->ends[pixel - 1];
  *count = shadow->ends[pixel] - first;
  return *count ? shadow->strips[y / CR_STRIP_ROWS] + first : NULL;
}

cr_status cr_view_find_steps(const cr_view *view, double steps[3][3], cr_report *report) {
  return cr_dual_basis(view->rows, steps)
             ? CR_OK
             : CR_FAIL(report, CR_BAD_INPUT, "The projection is singular: it defines no rays.");
}

static cr_status cr_strip_init(cr_strip *strip, const cr_cylinder_set *body, const cr_view *view,
                               int first_row, cr_report *report) {
  const size_t vectors = ((size_t)view->size[0] + CR_STRIP_ALIGNMENT - 1) / CR_STRIP_ALIGNMENT;
  *strip = (cr_strip){body, report, first_row, vectors * CR_STRIP_ALIGNMENT,
                      .merges = body->exclusion && body->contour.kind != CR_POLYGON};
  const size_t places = strip->stride * CR_STRIP_ROWS;
  CR_TRY(CR_ALLOCATE(strip->latest, places, report));
  CR_TRY(cr_memory_allocate_aligned(&strip->froms, 2 * places, sizeof(double), report));
  strip->tos = strip->froms + places;
  for (size_t place = 0; place < places; place++) {
    strip->froms[place] = INFINITY;
    strip->tos[place] = -INFINITY;
  }
  return CR_OK;
}

static void cr_strip_release(cr_strip *strip) {
  free(strip->froms);
  free(strip->latest);
  free(strip->hits);
}

cr_status cr_strip_add(cr_strip *strip, size_t place, double from, double to) {
  if (strip->count == strip->capacity) {
    if (strip->count > UINT32_MAX / 2)
      return CR_FAIL(strip->report, CR_TOO_LARGE, "The rays meet too many sections to sort.");
    CR_TRY(CR_RESERVE(strip->hits, strip->capacity, strip->count + 1024, strip->report));
  }
  strip->hits[strip->count++] = (cr_hit){from, to, strip->operand, strip->latest[place]};
  strip->latest[place] = (uint32_t)strip->count;
  return CR_OK;
}

static cr_status cr_strip_change_operand(cr_strip *strip, uint32_t operand) {
  for (size_t place = 0; place < strip->stride * CR_STRIP_ROWS; place++)
    if (strip->tos[place] > strip->froms[place]) {
      CR_TRY(cr_strip_add(strip, place, strip->froms[place], strip->tos[place]));
      strip->froms[place] = INFINITY;
      strip->tos[place] = -INFINITY;
    }
  strip->operand = operand;
  return CR_OK;
}

// In the contour's plane the ray is a line, with the homogeneous coordinates start + t step. Writes
// where it crosses the polygon between `from` and `to`, in order.
static size_t cross_polygon(const cr_contour *contour, const double start[3], const double step[3],
                            double from, double to, double *crossings) {
  double line[3], edge[3];
  cr_cross(start, step, line);
  const double *corners = contour->corners[0], *last = corners + 2 * contour->corner_count - 2;
  size_t count = 0;
  for (const double *a = last, *b = corners; b <= last; a = b, b += 2) {
    const double ends[2][3] = {{a[0], a[1], 1}, {b[0], b[1], 1}};
    if ((cr_dot(line, ends[0]) > 0) == (cr_dot(line, ends[1]) > 0))
      continue;
    cr_cross(ends[0], ends[1], edge);
    const double t = -cr_dot(edge, start) / cr_dot(edge, step);
    if (!(t > from && t < to))
      continue;
    size_t at = count++;
    for (; at > 0 && crossings[at - 1] > t; at--)
      crossings[at] = crossings[at - 1];
    crossings[at] = t;
  }
  return count;
}

cr_status cr_strip_add_within(cr_strip *strip, const cr_sighting *chunk, int x, int y, double from,
                              double to) {
  const cr_contour *contour = &strip->body->contour;
  const size_t place = (size_t)(y - strip->first_row) * strip->stride + (size_t)x;
  if (contour->kind != CR_POLYGON)
    return cr_strip_add(strip, place, chunk->depth + from, chunk->depth + to);
  const double pixel[3] = {x - chunk->centre[0], y - chunk->centre[1], 1};
  double start[3], step[3], crossings[CR_MAX_CORNERS + 1];
  for (int form = CR_FORM_X; form <= CR_FORM_RADIUS; form++) {
    start[form] = cr_dot(chunk->values[form], pixel);
    step[form] = cr_dot(chunk->rates[form], pixel);
  }
  const size_t count = cross_polygon(contour, start, step, from, to, crossings);
  crossings[count] = to;
  // Each middle is tested, because a ray through a corner would upset a count of crossings.
  for (size_t i = 0; i <= count; from = crossings[i++]) {
    double middle[3];
    cr_add_scaled(start, (from + crossings[i]) / 2, step, middle);
    if (!cr_contour_holds(contour, 0, middle[0] / middle[2], middle[1] / middle[2]))
      continue;
    const cr_interval found = {chunk->depth + from, chunk->depth + crossings[i]};
    cr_hit *latest = strip->latest[place] ? &strip->hits[strip->latest[place] - 1] : NULL;
    if (latest && strip->body->exclusion && latest->operand == strip->operand &&
        found.from <= latest->to + strip->slack && found.to >= latest->from - strip->slack) {
      latest->from = cr_min(latest->from, found.from);
      latest->to = cr_max(latest->to, found.to);
    } else {
      CR_TRY(cr_strip_add(strip, place, found.from, found.to));
    }
  }
  return CR_OK;
}

// From the hits on each ray of a strip to the intervals that the expression keeps.

// Where a ray enters or leaves a chunk. In a plain union there is one for a whole hit.
typedef struct {
  double depth;
  union {
    double to;
    struct {
      uint32_t operand;
      int32_t change;
    };
  };
} event;

typedef struct {
  const cr_strip *strip;
  bool plain; // a union with exclusion
  event *events;
  size_t event_count, event_capacity;
  int32_t *depths; // by term: in how many of its chunks the ray is
  uint8_t *values;
  double near, far, span; // of the current ray
  bool lists;
  cr_interval *intervals;
  size_t count, capacity;
} resolver;

// Shell's sort. Most rays have a handful of events, for which qsort() is several times as slow.
static void sort_events(event *events, size_t count) {
  size_t gap = 1;
  while (gap < count / 9)
    gap = 3 * gap + 1;
  for (; gap > 0; gap /= 3)
    for (size_t i = gap; i < count; i++) {
      const event moved = events[i];
      size_t at = i;
      for (; at >= gap && events[at - gap].depth > moved.depth; at -= gap)
        events[at] = events[at - gap];
      events[at] = moved;
    }
}

static cr_status note(resolver *self, double from, double to, uint32_t operand) {
  if (self->event_count + 2 > self->event_capacity)
    CR_TRY(
        CR_RESERVE(self->events, self->event_capacity, self->event_count + 2, self->strip->report));
  if (self->plain) {
    self->events[self->event_count++] = (event){from, .to = to};
  } else {
    self->events[self->event_count++] = (event){from, .operand = operand, .change = 1};
    self->events[self->event_count++] = (event){to, .operand = operand, .change = -1};
  }
  return CR_OK;
}

static inline cr_status keep(resolver *self, double from, double to, int32_t times) {
  const cr_interval kept = {cr_max(from, self->near), cr_min(to, self->far)};
  if (!(kept.to > kept.from))
    return CR_OK;
  self->span += times * (kept.to - kept.from);
  for (int32_t i = 0; self->lists && i < times; i++) {
    CR_TRY(CR_RESERVE(self->intervals, self->capacity, self->count + 1, self->strip->report));
    self->intervals[self->count++] = kept;
  }
  return CR_OK;
}

static cr_status unite(resolver *self) {
  double reached = -INFINITY;
  for (size_t i = 0; i < self->event_count; i++) {
    const event *hit = &self->events[i];
    CR_TRY(keep(self, cr_max(hit->depth, reached), hit->to, 1));
    reached = cr_max(reached, hit->to);
  }
  return CR_OK;
}

static cr_status evaluate(resolver *self) {
  const cr_cylinder_set *body = self->strip->body;
  int32_t chunks = 0;
  for (size_t i = 0; i < self->event_count; i++) {
    const event *at = &self->events[i];
    // Surfaces that coincide, as in a - a, may leave a sliver of rounding.
    if (self->values[body->expression.count - 1] && at->depth > at[-1].depth + self->strip->slack)
      CR_TRY(keep(self, at[-1].depth, at->depth, body->exclusion ? 1 : chunks));
    chunks += at->change;
    self->depths[at->operand] += at->change;
    cr_expression_set(&body->expression, self->values, at->operand, self->depths[at->operand] > 0);
  }
  return CR_OK;
}

static cr_status resolve_ray(resolver *self, size_t place) {
  const cr_strip *strip = self->strip;
  const double from = strip->froms[place], to = strip->tos[place];
  if (self->plain && !strip->latest[place])
    return keep(self, from, to, 1);
  self->event_count = 0;
  if (to > from)
    CR_TRY(note(self, from, to, strip->operand));
  for (uint32_t next = strip->latest[place]; next; next = strip->hits[next - 1].earlier) {
    const cr_hit *hit = &strip->hits[next - 1];
    CR_TRY(note(self, hit->from, hit->to, hit->operand));
  }
  sort_events(self->events, self->event_count);
  return self->plain ? unite(self) : evaluate(self);
}

static cr_status resolve_all(resolver *self, const cr_view *view, cr_thickness_image *shadow) {
  const cr_strip *strip = self->strip;
  CR_TRY(CR_ALLOCATE(self->depths, strip->body->expression.count, strip->report));
  CR_TRY(CR_ALLOCATE(self->values, strip->body->expression.count, strip->report));
  const size_t width = (size_t)view->size[0], first_row = (size_t)strip->first_row;
  for (size_t row = 0; row < CR_STRIP_ROWS && first_row + row < (size_t)view->size[1]; row++)
    for (size_t x = 0; x < width; x++) {
      const size_t pixel = (first_row + row) * width + x, place = row * strip->stride + x;
      if (strip->latest[place] || strip->tos[place] > strip->froms[place]) {
        self->near = view->starts ? cr_max(view->near, view->starts[pixel]) : view->near;
        self->far = view->far ? view->far[pixel] : INFINITY;
        self->span = 0;
        CR_TRY(resolve_ray(self, place));
        shadow->spans[pixel] = (float)cr_min(self->span, 1e38);
      }
      if (self->lists)
        shadow->ends[pixel] = self->count;
    }
  return CR_OK;
}

static cr_status cr_strip_resolve(cr_strip *strip, const cr_view *view,
                                  cr_thickness_image *shadow) {
  resolver self = {strip, strip->body->exclusion && strip->body->expression.count == 1,
                   .lists = shadow->strips != NULL};
  const cr_status status = resolve_all(&self, view, shadow);
  if (shadow->strips)
    shadow->strips[strip->first_row / CR_STRIP_ROWS] = self.intervals;
  free(self.events);
  free(self.depths);
  free(self.values);
  return status;
}

// The exact method: each ray's intervals in the chunks, a strip of rows on each thread.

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
