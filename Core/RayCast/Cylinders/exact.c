#include "Common/memory.h"
#include "Common/report.h"
#include "RayCast/Cylinders/bins.h"
#include "RayCast/Cylinders/thickness.h"
#include "RayCast/Cylinders/tracer.h"
#include "Scene/Cylinders/contour.h"

#include <stdlib.h>

void cr_thickness_release(cr_thickness_image *image) {
  for (size_t i = 0; i < image->group_count; i++)
    free(image->groups[i]);
  free(image->groups);
  free(image->ends);
  free(image->spans);
  *image = (cr_thickness_image){0};
}

const cr_interval *cr_thickness_intervals(const cr_thickness_image *image, size_t width, size_t x,
                                          size_t y, size_t *count) {
  const size_t pixel = y * width + x;
  const size_t first = x == 0 && y % CR_SCANLINES == 0 ? 0 : image->ends[pixel - 1];
  *count = image->ends[pixel] - first;
  return *count ? image->groups[y / CR_SCANLINES] + first : NULL;
}

cr_status cr_view_find_steps(const cr_view *view, double steps[3][3], cr_report *report) {
  return cr_dual_basis(view->rows, steps)
             ? CR_OK
             : CR_FAIL(report, CR_BAD_INPUT, "The projection is singular: it defines no rays.");
}

static cr_status cr_scanlines_init(cr_scanlines *scanlines, const cr_cylinder_set *set,
                                   const cr_view *view, int first_row, cr_report *report) {
  const size_t vectors = ((size_t)view->size[0] + ROW_ALIGNMENT - 1) / ROW_ALIGNMENT;
  *scanlines = (cr_scanlines){set, report, first_row, vectors * ROW_ALIGNMENT,
                              .merges = set->exclusion && set->contour.kind != CR_POLYGON};
  const size_t places = scanlines->stride * CR_SCANLINES;
  CR_TRY(CR_ALLOCATE(scanlines->latest, places, report));
  CR_TRY(cr_memory_allocate_aligned(&scanlines->froms, 2 * places, sizeof(double), report));
  scanlines->tos = scanlines->froms + places;
  for (size_t place = 0; place < places; place++) {
    scanlines->froms[place] = INFINITY;
    scanlines->tos[place] = -INFINITY;
  }
  return CR_OK;
}

static void cr_scanlines_release(cr_scanlines *scanlines) {
  free(scanlines->froms);
  free(scanlines->latest);
  free(scanlines->hits);
}

cr_status cr_scanlines_add(cr_scanlines *scanlines, size_t place, double from, double to) {
  if (scanlines->count == scanlines->capacity) {
    if (scanlines->count > UINT32_MAX / 2)
      return CR_FAIL(scanlines->report, CR_TOO_LARGE, "The rays meet too many sections to sort.");
    CR_TRY(CR_RESERVE(scanlines->hits, scanlines->capacity, scanlines->count + 1024,
                      scanlines->report));
  }
  scanlines->hits[scanlines->count++] =
      (cr_hit){from, to, scanlines->operand, scanlines->latest[place]};
  scanlines->latest[place] = (uint32_t)scanlines->count;
  return CR_OK;
}

static cr_status cr_scanlines_change_operand(cr_scanlines *scanlines, uint32_t operand) {
  for (size_t place = 0; place < scanlines->stride * CR_SCANLINES; place++)
    if (scanlines->tos[place] > scanlines->froms[place]) {
      CR_TRY(cr_scanlines_add(scanlines, place, scanlines->froms[place], scanlines->tos[place]));
      scanlines->froms[place] = INFINITY;
      scanlines->tos[place] = -INFINITY;
    }
  scanlines->operand = operand;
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

cr_status cr_scanlines_add_within(cr_scanlines *scanlines, const cr_ray_forms *frustum, int x,
                                  int y, double from, double to) {
  const cr_contour *contour = &scanlines->set->contour;
  const size_t place = (size_t)(y - scanlines->first_row) * scanlines->stride + (size_t)x;
  if (contour->kind != CR_POLYGON)
    return cr_scanlines_add(scanlines, place, frustum->depth + from, frustum->depth + to);
  const double pixel[3] = {x - frustum->centre[0], y - frustum->centre[1], 1};
  double start[3], step[3], crossings[CR_MAX_CORNERS + 1];
  for (int form = CR_FORM_X; form <= CR_FORM_RADIUS; form++) {
    start[form] = cr_dot(frustum->values[form], pixel);
    step[form] = cr_dot(frustum->rates[form], pixel);
  }
  const size_t count = cross_polygon(contour, start, step, from, to, crossings);
  crossings[count] = to;
  // Each middle is tested, because a ray through a corner would upset a count of crossings.
  for (size_t i = 0; i <= count; from = crossings[i++]) {
    double middle[3];
    cr_add_scaled(start, (from + crossings[i]) / 2, step, middle);
    if (!cr_contour_contains(contour, 0, middle[0] / middle[2], middle[1] / middle[2]))
      continue;
    const cr_interval found = {frustum->depth + from, frustum->depth + crossings[i]};
    cr_hit *latest =
        scanlines->latest[place] ? &scanlines->hits[scanlines->latest[place] - 1] : NULL;
    if (latest && scanlines->set->exclusion && latest->operand == scanlines->operand &&
        found.from <= latest->to + scanlines->slack &&
        found.to >= latest->from - scanlines->slack) {
      latest->from = cr_min(latest->from, found.from);
      latest->to = cr_max(latest->to, found.to);
    } else {
      CR_TRY(cr_scanlines_add(scanlines, place, found.from, found.to));
    }
  }
  return CR_OK;
}

// From the hits on each ray of a group to the intervals that the expression keeps.

// Where a ray enters or leaves a frustum. In a plain union there is one for a whole hit.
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
  const cr_scanlines *scanlines;
  bool plain; // a union with exclusion
  event *events;
  size_t event_count, event_capacity;
  int32_t *depths; // by term: in how many of its frusta the ray is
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
    CR_TRY(CR_RESERVE(self->events, self->event_capacity, self->event_count + 2,
                      self->scanlines->report));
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
    CR_TRY(CR_RESERVE(self->intervals, self->capacity, self->count + 1, self->scanlines->report));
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
  const cr_cylinder_set *set = self->scanlines->set;
  int32_t frusta = 0;
  for (size_t i = 0; i < self->event_count; i++) {
    const event *at = &self->events[i];
    // Surfaces that coincide, as in a - a, may leave a sliver of rounding.
    if (self->values[set->expression.count - 1] &&
        at->depth > at[-1].depth + self->scanlines->slack)
      CR_TRY(keep(self, at[-1].depth, at->depth, set->exclusion ? 1 : frusta));
    frusta += at->change;
    self->depths[at->operand] += at->change;
    cr_expression_set(&set->expression, self->values, at->operand, self->depths[at->operand] > 0);
  }
  return CR_OK;
}

static cr_status resolve_ray(resolver *self, size_t place) {
  const cr_scanlines *scanlines = self->scanlines;
  const double from = scanlines->froms[place], to = scanlines->tos[place];
  if (self->plain && !scanlines->latest[place])
    return keep(self, from, to, 1);
  self->event_count = 0;
  if (to > from)
    CR_TRY(note(self, from, to, scanlines->operand));
  for (uint32_t next = scanlines->latest[place]; next; next = scanlines->hits[next - 1].earlier) {
    const cr_hit *hit = &scanlines->hits[next - 1];
    CR_TRY(note(self, hit->from, hit->to, hit->operand));
  }
  sort_events(self->events, self->event_count);
  return self->plain ? unite(self) : evaluate(self);
}

static cr_status resolve_all(resolver *self, const cr_view *view, cr_thickness_image *image) {
  const cr_scanlines *scanlines = self->scanlines;
  CR_TRY(CR_ALLOCATE(self->depths, scanlines->set->expression.count, scanlines->report));
  CR_TRY(CR_ALLOCATE(self->values, scanlines->set->expression.count, scanlines->report));
  const size_t width = (size_t)view->size[0], first_row = (size_t)scanlines->first_row;
  for (size_t row = 0; row < CR_SCANLINES && first_row + row < (size_t)view->size[1]; row++)
    for (size_t x = 0; x < width; x++) {
      const size_t pixel = (first_row + row) * width + x, place = row * scanlines->stride + x;
      if (scanlines->latest[place] || scanlines->tos[place] > scanlines->froms[place]) {
        self->near = view->starts ? cr_max(view->near, view->starts[pixel]) : view->near;
        self->far = view->far ? view->far[pixel] : INFINITY;
        self->span = 0;
        CR_TRY(resolve_ray(self, place));
        image->spans[pixel] = (float)cr_min(self->span, 1e38);
      }
      if (self->lists)
        image->ends[pixel] = self->count;
    }
  return CR_OK;
}

static cr_status cr_scanlines_resolve(cr_scanlines *scanlines, const cr_view *view,
                                      cr_thickness_image *image) {
  resolver self = {scanlines, scanlines->set->exclusion && scanlines->set->expression.count == 1,
                   .lists = image->groups != NULL};
  const cr_status status = resolve_all(&self, view, image);
  if (image->groups)
    image->groups[scanlines->first_row / CR_SCANLINES] = self.intervals;
  free(self.events);
  free(self.depths);
  free(self.values);
  return status;
}

// The exact method: each ray's intervals in the frusta, a group of rows on each thread.

typedef struct {
  const cr_cylinder_set *set;
  const cr_view *view;
  cr_quadric_tracer *tracer;
  cr_thickness_image *image;
  cr_loop *loop;
  double steps[3][3];
  cr_rectangle *covers; // by frustum
  cr_bins groups;
} tracing;

// Rays are counted from the frustum's own depth and pixel, so that a far source costs no digits.
static void find_ray_forms(const tracing *self, const cr_frustum *frustum, cr_ray_forms *rays) {
  const cr_view *view = self->view;
  cr_frustum_forms forms;
  cr_frustum_find_forms(frustum, self->set->round, &forms);
  double offset[3];
  cr_subtract(frustum->origin, view->origin, offset);
  rays->sign = forms.sign;
  rays->constant = forms.constant;
  rays->depth = cr_dot(view->rows[2], offset);
  const cr_contour *contour = &self->set->contour;
  for (int k = 0; k < 3 && contour->kind == CR_ELLIPSE; k++)
    forms.rows[CR_FORM_Y][k] /= contour->ratios[0];
  for (int form = 0; form < CR_FORMS; form++) {
    rays->values[form][2] = forms.rows[form][3];
    rays->rates[form][2] = cr_dot(forms.rows[form], self->steps[2]);
  }
  for (int axis = 0; axis < 2; axis++) {
    const double place = cr_dot(view->rows[axis], offset);
    const bool converges = view->converges[axis];
    rays->centre[axis] = cr_view_centre(view, axis);
    for (int form = 0; form < CR_FORMS; form++) {
      const double slope = cr_dot(forms.rows[form], self->steps[axis]);
      rays->values[form][axis] = converges ? slope * rays->depth : slope;
      rays->values[form][2] -= slope * place;
      rays->rates[form][axis] = converges ? slope : 0;
    }
  }
}

static cr_status fill_scanlines(const tracing *self, size_t number, cr_scanlines *scanlines) {
  const size_t first = self->groups.starts[number], end = self->groups.starts[number + 1];
  const int last_row = scanlines->first_row + CR_SCANLINES - 1;
  scanlines->slack = 1e-12 * cr_bounds_diagonal(self->set->bounds) / cr_norm(self->steps[2]);
  scanlines->operand = self->set->frusta[self->groups.items[first]].operand;
  for (size_t i = first; i < end; i++) {
    const cr_frustum *frustum = &self->set->frusta[self->groups.items[i]];
    if (frustum->operand != scanlines->operand)
      CR_TRY(cr_scanlines_change_operand(scanlines, frustum->operand));
    cr_rectangle pixels = self->covers[self->groups.items[i]];
    pixels.y0 = pixels.y0 > scanlines->first_row ? pixels.y0 : scanlines->first_row;
    pixels.y1 = pixels.y1 < last_row ? pixels.y1 : last_row;
    cr_ray_forms rays;
    find_ray_forms(self, frustum, &rays);
    CR_TRY(self->tracer(&rays, pixels, scanlines));
  }
  return cr_scanlines_resolve(scanlines, self->view, self->image);
}

static cr_status trace_scanlines(const void *context, size_t number, cr_report *report) {
  const tracing *self = context;
  if (!cr_loop_continues(self->loop, number))
    return CR_CANCELLED;
  if (self->groups.starts[number] == self->groups.starts[number + 1])
    return CR_OK;
  cr_scanlines scanlines;
  cr_status status =
      cr_scanlines_init(&scanlines, self->set, self->view, (int)number * CR_SCANLINES, report);
  if (status == CR_OK)
    status = fill_scanlines(self, number, &scanlines);
  cr_scanlines_release(&scanlines);
  return status;
}

static cr_status trace_all(tracing *self, bool with_intervals, cr_report *report) {
  const cr_view *view = self->view;
  const size_t count = self->set->count, groups = self->loop->total;
  const size_t pixels = (size_t)view->size[0] * (size_t)view->size[1];
  CR_TRY(cr_view_find_steps(view, self->steps, report));
  CR_TRY(CR_ALLOCATE(self->image->spans, pixels, report));
  if (with_intervals) {
    CR_TRY(CR_ALLOCATE(self->image->ends, pixels, report));
    CR_TRY(cr_memory_allocate(&self->image->groups, groups, sizeof(void *), report));
    self->image->group_count = groups;
  }
  CR_TRY(cr_memory_allocate_aligned(&self->covers, count, sizeof *self->covers, report));
#pragma omp parallel for if (count > 1000)
  for (size_t i = 0; i < count; i++) {
    double bounds[6];
    cr_frustum_find_bounds(&self->set->frusta[i], view->rows, view->origin, bounds);
    self->covers[i] =
        cr_view_cover(view, bounds, (cr_rectangle){0, 0, view->size[0] - 1, view->size[1] - 1});
  }
  for (size_t i = 0; i < count; i++) {
    const cr_rectangle cover = self->covers[i];
    if (!cr_rectangle_is_empty(cover))
      for (int scanlines = cover.y0 / CR_SCANLINES; scanlines <= cover.y1 / CR_SCANLINES;
           scanlines++)
        CR_TRY(cr_bins_add(&self->groups, (uint32_t)scanlines, (uint32_t)i, report));
  }
  CR_TRY(cr_bins_close(&self->groups, groups, report));
  return cr_parallel_for(groups, trace_scanlines, self, report);
}

cr_status cr_thickness_trace(const cr_cylinder_set *set, const cr_view *view,
                             cr_quadric_tracer *tracer, bool with_intervals,
                             cr_thickness_image *image, cr_loop progress) {
  progress.total = ((size_t)view->size[1] + CR_SCANLINES - 1) / CR_SCANLINES;
  tracing self = {set, view, tracer, image, &progress};
  const cr_status status = trace_all(&self, with_intervals, progress.report);
  free(self.covers);
  cr_bins_release(&self.groups);
  return status;
}
