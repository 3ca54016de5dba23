// The exact method, in place of Hall's sampling. For each group of scanlines it collects where the
// rays pass through frusta, and then applies the expression to each ray's intervals.
#include "RayCast/Cylinders/bins.h"
#include "RayCast/Cylinders/thickness.h"

enum { ROW_ALIGNMENT = 8 }; // a row has room for whole vectors of doubles

typedef struct cr_frustum_hit {
  double from, to;
  uint32_t operand;
  uint32_t earlier; // the number plus one of the ray's hit before this
} hit;

cr_status cr_scanlines_add(cr_scanlines *rows, size_t ray, double from, double to) {
  if (rows->count == rows->capacity) {
    if (rows->count > UINT32_MAX / 2)
      return CR_FAIL(rows->report, CR_TOO_LARGE, "The rays meet too many sections to sort.");
    CR_TRY(CR_RESERVE(rows->hits, rows->capacity, rows->count + 1024, rows->report));
  }
  rows->hits[rows->count++] = (hit){from, to, rows->operand, rows->latest[ray]};
  rows->latest[ray] = (uint32_t)rows->count;
  return CR_OK;
}

// Closes the open intervals.
static cr_status change_operand(cr_scanlines *rows, uint32_t operand) {
  for (size_t ray = 0; ray < rows->stride * CR_SCANLINES; ray++)
    if (rows->tos[ray] > rows->froms[ray]) {
      CR_TRY(cr_scanlines_add(rows, ray, rows->froms[ray], rows->tos[ray]));
      rows->froms[ray] = INFINITY;
      rows->tos[ray] = -INFINITY;
    }
  rows->operand = operand;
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

cr_status cr_scanlines_add_within(cr_scanlines *rows, const cr_ray_forms *frustum, int x, int y,
                                  double from, double to) {
  const cr_contour *contour = &rows->set->contour;
  const size_t ray = (size_t)(y - rows->first_row) * rows->stride + (size_t)x;
  if (contour->kind != CR_POLYGON)
    return cr_scanlines_add(rows, ray, frustum->depth + from, frustum->depth + to);
  const double pixel[3] = {x - frustum->centre[0], y - frustum->centre[1], 1};
  double start[3], step[3], crossings[CR_MAX_CONTOUR_CORNERS + 1];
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
    hit *latest = rows->latest[ray] ? &rows->hits[rows->latest[ray] - 1] : NULL;
    if (latest && rows->set->exclusion && latest->operand == rows->operand &&
        found.from <= latest->to + rows->slack && found.to >= latest->from - rows->slack) {
      latest->from = cr_min(latest->from, found.from);
      latest->to = cr_max(latest->to, found.to);
    } else {
      CR_TRY(cr_scanlines_add(rows, ray, found.from, found.to));
    }
  }
  return CR_OK;
}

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

// Finds what the expression keeps of one ray after another.
typedef struct {
  const cr_scanlines *rows;
  bool plain; // a union with exclusion
  event *events;
  size_t event_count, event_capacity;
  int32_t windings[CR_MAX_TERMS]; // in how many of a term's frusta the ray is
  uint8_t values[CR_MAX_TERMS];   // see cr_expression_set
  double near, far, span;         // of the current ray
  bool lists;                     // whether the intervals are kept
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

static cr_status add_events(resolver *self, hit met) {
  if (self->event_count + 2 > self->event_capacity)
    CR_TRY(
        CR_RESERVE(self->events, self->event_capacity, self->event_count + 2, self->rows->report));
  if (self->plain) {
    self->events[self->event_count++] = (event){met.from, .to = met.to};
  } else {
    self->events[self->event_count++] = (event){met.from, .operand = met.operand, .change = 1};
    self->events[self->event_count++] = (event){met.to, .operand = met.operand, .change = -1};
  }
  return CR_OK;
}

// `times` is how often the matter counts.
static inline cr_status keep(resolver *self, double from, double to, int32_t times) {
  const cr_interval kept = {cr_max(from, self->near), cr_min(to, self->far)};
  if (!(kept.to > kept.from))
    return CR_OK;
  self->span += times * (kept.to - kept.from);
  for (int32_t i = 0; self->lists && i < times; i++) {
    CR_TRY(CR_RESERVE(self->intervals, self->capacity, self->count + 1, self->rows->report));
    self->intervals[self->count++] = kept;
  }
  return CR_OK;
}

static cr_status unite(resolver *self) {
  double reached = -INFINITY;
  for (size_t i = 0; i < self->event_count; i++) {
    CR_TRY(keep(self, cr_max(self->events[i].depth, reached), self->events[i].to, 1));
    reached = cr_max(reached, self->events[i].to);
  }
  return CR_OK;
}

static cr_status evaluate(resolver *self) {
  const cr_cylinder_set *set = self->rows->set;
  int32_t frusta = 0;
  for (size_t i = 0; i < self->event_count; i++) {
    const event *at = &self->events[i];
    // Surfaces that coincide, as in a - a, may leave a sliver of rounding.
    if (self->values[set->expression.count - 1] && at->depth > at[-1].depth + self->rows->slack)
      CR_TRY(keep(self, at[-1].depth, at->depth, set->exclusion ? 1 : frusta));
    frusta += at->change;
    self->windings[at->operand] += at->change;
    cr_expression_set(&set->expression, self->values, at->operand, self->windings[at->operand] > 0);
  }
  return CR_OK;
}

static cr_status resolve_ray(resolver *self, size_t ray) {
  const cr_scanlines *rows = self->rows;
  const double from = rows->froms[ray], to = rows->tos[ray];
  if (self->plain && !rows->latest[ray])
    return keep(self, from, to, 1);
  self->event_count = 0;
  if (to > from)
    CR_TRY(add_events(self, (hit){from, to, rows->operand}));
  for (uint32_t next = rows->latest[ray]; next; next = rows->hits[next - 1].earlier)
    CR_TRY(add_events(self, rows->hits[next - 1]));
  sort_events(self->events, self->event_count);
  return self->plain ? unite(self) : evaluate(self);
}

static cr_status resolve_all(resolver *self, const cr_view *view, cr_thickness_image *image) {
  const cr_scanlines *rows = self->rows;
  const size_t width = (size_t)view->size[0], first_row = (size_t)rows->first_row;
  for (size_t row = 0; row < CR_SCANLINES && first_row + row < (size_t)view->size[1]; row++)
    for (size_t x = 0; x < width; x++) {
      const size_t pixel = (first_row + row) * width + x, ray = row * rows->stride + x;
      if (rows->latest[ray] || rows->tos[ray] > rows->froms[ray]) {
        self->near = view->starts ? cr_max(view->near, view->starts[pixel]) : view->near;
        self->far = view->far ? view->far[pixel] : INFINITY;
        self->span = 0;
        CR_TRY(resolve_ray(self, ray));
        image->spans[pixel] = (float)cr_min(self->span, 1e38);
      }
      if (self->lists)
        image->ends[pixel] = self->count;
    }
  return CR_OK;
}

typedef struct {
  const cr_cylinder_set *set;
  const cr_view *view;
  cr_quadric_tracer *tracer;
  cr_thickness_image *image;
  cr_loop *loop;
  double steps[3][3];
  cr_rectangle *covers; // by frustum: the pixels whose rays may meet it
  cr_bins groups;       // the frusta of each group of scanlines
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

static cr_status collect_hits(const tracing *self, size_t group, cr_scanlines *rows) {
  const size_t rays = rows->stride * CR_SCANLINES, first = self->groups.starts[group];
  CR_TRY(CR_ALLOCATE(rows->latest, rays, rows->report));
  CR_TRY(cr_memory_allocate_aligned(&rows->froms, 2 * rays, sizeof(double), rows->report));
  rows->tos = rows->froms + rays;
  for (size_t ray = 0; ray < rays; ray++) {
    rows->froms[ray] = INFINITY;
    rows->tos[ray] = -INFINITY;
  }
  const int last_row = rows->first_row + CR_SCANLINES - 1;
  rows->operand = self->set->frusta[self->groups.items[first]].operand;
  for (size_t i = first; i < self->groups.starts[group + 1]; i++) {
    const cr_frustum *frustum = &self->set->frusta[self->groups.items[i]];
    if (frustum->operand != rows->operand)
      CR_TRY(change_operand(rows, frustum->operand));
    cr_rectangle pixels = self->covers[self->groups.items[i]];
    pixels.y0 = pixels.y0 > rows->first_row ? pixels.y0 : rows->first_row;
    pixels.y1 = pixels.y1 < last_row ? pixels.y1 : last_row;
    cr_ray_forms forms;
    find_ray_forms(self, frustum, &forms);
    CR_TRY(self->tracer(&forms, pixels, rows));
  }
  return CR_OK;
}

static cr_status trace_group(const void *context, size_t group, cr_report *report) {
  const tracing *self = context;
  if (!cr_loop_continues(self->loop, group))
    return CR_CANCELLED;
  if (self->groups.starts[group] == self->groups.starts[group + 1])
    return CR_OK;
  const cr_cylinder_set *set = self->set;
  const size_t vectors = ((size_t)self->view->size[0] + ROW_ALIGNMENT - 1) / ROW_ALIGNMENT;
  cr_scanlines rows = {set,
                       report,
                       (int)group * CR_SCANLINES,
                       vectors * ROW_ALIGNMENT,
                       .merges = set->exclusion && set->contour.kind != CR_POLYGON,
                       .slack = 1e-12 * cr_bounds_diagonal(set->bounds) / cr_norm(self->steps[2])};
  resolver kept = {&rows, set->exclusion && set->expression.count == 1,
                   .lists = self->image->groups != NULL};
  cr_status status = collect_hits(self, group, &rows);
  CR_THEN(status, resolve_all(&kept, self->view, self->image));
  if (self->image->groups)
    self->image->groups[group] = kept.intervals;
  CR_FREE(kept.events, rows.froms, rows.latest, rows.hits);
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
      for (int group = cover.y0 / CR_SCANLINES; group <= cover.y1 / CR_SCANLINES; group++)
        CR_TRY(cr_bins_add(&self->groups, (uint32_t)group, (uint32_t)i, report));
  }
  CR_TRY(cr_bins_close(&self->groups, groups, report));
  return cr_parallel_for(groups, trace_group, self, report);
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

const cr_interval *cr_thickness_intervals(const cr_thickness_image *image, size_t width, size_t x,
                                          size_t y, size_t *count) {
  const size_t pixel = y * width + x;
  const size_t first = x == 0 && y % CR_SCANLINES == 0 ? 0 : image->ends[pixel - 1];
  *count = image->ends[pixel] - first;
  return *count ? image->groups[y / CR_SCANLINES] + first : NULL;
}

void cr_thickness_release(cr_thickness_image *image) {
  for (size_t i = 0; i < image->group_count; i++)
    free(image->groups[i]);
  CR_FREE(image->groups, image->ends, image->spans);
  *image = (cr_thickness_image){0};
}
