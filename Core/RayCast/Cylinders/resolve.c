// From the hits on each ray of a strip to the intervals that the expression keeps.
#include "Common/memory.h"
#include "RayCast/Cylinders/strip.h"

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

cr_status cr_strip_resolve(cr_strip *strip, const cr_view *view, cr_thickness_image *shadow) {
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
