// The maps are sampled finely, and then only the knots that the error needs are kept.
#include "Scene/Look/look.h"

#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/leaf.h"

#include <float.h>

#define SAMPLING_SHARE 0.3 // of the errors that a ramp may have
// A step of a ray takes its colour at one place, which is estimated.
#define MOST_COLOUR_CHANGE (1.0 / 8)
// A value this close to the end of a map is at that end, whatever rounding did to it.
#define SNAP 1e-5
#define FARTHEST (CR_STORED_NAN / 4)
enum { MOST_SAMPLES = 1 << 20 };

typedef struct {
  float numbers[CR_KNOT_NUMBERS];
} knot;

typedef struct {
  const cr_ramp_source *source;
  double ends[2][2]; // the first and the last node of each map
  knot *knots;
  size_t count, capacity;
  cr_report *report;
} sampling;

static const cr_map *map_of(const sampling *self, int which) {
  return which ? self->source->colour : self->source->opacity;
}

static double margin(const sampling *self, double node) {
  return SNAP * fabs(node - self->source->offset) + 1e-15 * fabs(node) + 1e-30 * self->source->unit;
}

static knot sample(const sampling *self, float stored) {
  double numbers[CR_KNOT_NUMBERS] = {stored, 1, 1, 1, 1};
  for (int which = 0; which < 2; which++) {
    const cr_map *map = map_of(self, which);
    const double *ends = self->ends[which];
    double value = stored > FARTHEST ? NAN : self->source->offset + self->source->unit * stored;
    const double end = ends[fabs(value - ends[1]) < fabs(value - ends[0])];
    if (isfinite(end) && fabs(value - end) <= margin(self, end))
      value = end;
    if (map)
      map->evaluate(map->context, value, numbers + CR_KNOT_OPACITY + which);
  }
  knot result = {{stored}};
  for (int k = CR_KNOT_OPACITY; k < CR_KNOT_NUMBERS; k++)
    result.numbers[k] =
        numbers[k] > 1e-20 ? (float)cr_min(numbers[k], k == CR_KNOT_OPACITY ? 1e6 : 1) : 0;
  return result;
}

// An opacity of zero stays zero, so that what is transparent can be skipped.
static double allowed_error(const sampling *self, const knot *at, int number) {
  const double opacity = at->numbers[CR_KNOT_OPACITY];
  return number != CR_KNOT_OPACITY ? CR_COLOUR_ERROR
         : opacity > 0             ? CR_OPACITY_ERROR * opacity + self->source->faint
                                   : 0;
}

static double run(const knot *from, const knot *to) {
  return (double)to->numbers[CR_KNOT_VALUE] - from->numbers[CR_KNOT_VALUE];
}

static double slope(const knot *from, const knot *to, int number) {
  return ((double)to->numbers[number] - from->numbers[number]) / run(from, to);
}

static bool are_clear(const knot *a, const knot *b) {
  return a->numbers[CR_KNOT_OPACITY] == 0 && b->numbers[CR_KNOT_OPACITY] == 0;
}

static bool changes_little(const knot *from, const knot *to) {
  bool little = true;
  for (int k = CR_KNOT_COLOUR; k < CR_KNOT_NUMBERS; k++)
    little &= fabsf(to->numbers[k] - from->numbers[k]) <= MOST_COLOUR_CHANGE;
  return little;
}

static bool lies_between(const sampling *self, const knot *from, const knot *to,
                         const knot *inner) {
  if (are_clear(from, to))
    return are_clear(from, inner);
  bool close = changes_little(from, to);
  for (int k = CR_KNOT_OPACITY; k < CR_KNOT_NUMBERS; k++)
    close &= fabs(slope(from, inner, k) - slope(from, to, k)) * run(from, inner) <=
             SAMPLING_SHARE * allowed_error(self, inner, k);
  return close;
}

static cr_status append(sampling *self, knot next) {
  if (self->count == MOST_SAMPLES)
    return CR_FAIL(self->report, CR_TOO_LARGE, "The colour or opacity map has too many steps.");
  CR_TRY(CR_RESERVE(self->knots, self->capacity, self->count + 1, self->report));
  self->knots[self->count++] = next;
  return CR_OK;
}

// From the last knot. The places are uneven, or even steps could pass for a line.
static cr_status sample_up_to(sampling *self, knot to) {
  for (;;) {
    const knot from = self->knots[self->count - 1];
    const float start = from.numbers[CR_KNOT_VALUE], width = (float)run(&from, &to);
    if (width <= 4 * FLT_EPSILON * fabsf(start) + 1e-30F)
      return append(self, to);
    const knot early = sample(self, start + 0.382F * width),
               late = sample(self, start + 0.729F * width);
    if (lies_between(self, &from, &to, &early) && lies_between(self, &from, &to, &late))
      return append(self, to);
    CR_TRY(sample_up_to(self, early));
  }
}

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

// Every node, and the places just outside each map.
static size_t list_places(sampling *self, double *places) {
  size_t count = 0;
  for (int which = 0; which < 2; which++) {
    const cr_map *map = map_of(self, which);
    double *ends = self->ends[which];
    ends[0] = INFINITY;
    ends[1] = -INFINITY;
    for (size_t i = 0; map && i < map->node_count; i++)
      if (isfinite(map->nodes[i])) {
        places[count++] = map->nodes[i];
        ends[0] = cr_min(ends[0], map->nodes[i]);
        ends[1] = cr_max(ends[1], map->nodes[i]);
      }
    for (int end = 0; end < 2 && ends[0] <= ends[1]; end++)
      places[count++] = ends[end] + (end ? 2 : -2) * margin(self, ends[end]);
  }
  qsort(places, count, sizeof *places, ascending);
  return count;
}

static cr_status sample_all(sampling *self, double *places) {
  const size_t count = list_places(self, places);
  CR_TRY(append(self, sample(self, -FARTHEST)));
  for (size_t i = 0; i <= count; i++) {
    const double stored =
        i < count ? (places[i] - self->source->offset) / self->source->unit : FARTHEST;
    const float place = (float)cr_clamp(stored, -FARTHEST, FARTHEST);
    if (place > self->knots[self->count - 1].numbers[CR_KNOT_VALUE] + 1e-31F)
      CR_TRY(sample_up_to(self, sample(self, place)));
  }
  return CR_OK;
}

// The farthest knot whose line from `first` passes all between. Slopes narrow to a cone.
static size_t reach(const sampling *self, size_t first) {
  const knot *from = &self->knots[first];
  size_t last = first + 1;
  if (are_clear(from, from + 1)) {
    while (last + 1 < self->count && are_clear(from, &self->knots[last + 1]))
      last++;
    return last;
  }
  double cones[CR_KNOT_NUMBERS][2] = {0};
  for (; last + 1 < self->count; last++) {
    const knot *passed = &self->knots[last], *next = passed + 1;
    bool fits = changes_little(from, next);
    for (int k = CR_KNOT_OPACITY; k < CR_KNOT_NUMBERS; k++) {
      const double width =
          (1 - SAMPLING_SHARE) * allowed_error(self, passed, k) / run(from, passed);
      cones[k][0] =
          cr_max(last > first + 1 ? cones[k][0] : -INFINITY, slope(from, passed, k) - width);
      cones[k][1] =
          cr_min(last > first + 1 ? cones[k][1] : INFINITY, slope(from, passed, k) + width);
      fits &= slope(from, next, k) >= cones[k][0] && slope(from, next, k) <= cones[k][1];
    }
    if (!fits)
      break;
  }
  return last;
}

static void thin_out(sampling *self, cr_ramp *ramp) {
  size_t kept = 1;
  for (size_t first = 0; first + 1 < self->count;) {
    const knot from = self->knots[first];
    first = reach(self, first);
    const knot *to = &self->knots[first];
    for (int k = CR_KNOT_OPACITY; k < CR_KNOT_NUMBERS && !are_clear(&from, to); k++) {
      float *steepest = k == CR_KNOT_OPACITY ? &ramp->opacity_slope : &ramp->colour_slope;
      *steepest = (float)cr_clamp(fabs(slope(&from, to, k)), *steepest, 1e15);
    }
    self->knots[kept++] = *to;
  }
  self->count = kept;
}

static cr_status fill(sampling *self, double *places, cr_ramp *ramp) {
  CR_TRY(sample_all(self, places));
  thin_out(self, ramp);
  CR_TRY(append(self, sample(self, CR_STORED_NAN / 2)));
  CR_TRY(append(self, sample(self, 2 * CR_STORED_NAN)));
  if (self->count > CR_MAX_KNOTS)
    return CR_FAIL(self->report, CR_TOO_LARGE,
                   "The colour and opacity maps have about %zu bends; the limit is %d.",
                   self->count, CR_MAX_KNOTS);
  const size_t length = self->count + CR_RAMP_PADDING;
  CR_TRY(CR_ALLOCATE(ramp->rows[0], CR_KNOT_NUMBERS * length, self->report));
  ramp->count = (int)self->count;
  for (size_t k = 0; k < CR_KNOT_NUMBERS; k++) {
    ramp->rows[k] = ramp->rows[0] + k * length;
    for (size_t i = 0; i < length; i++)
      ramp->rows[k][i] = self->knots[i < self->count ? i : self->count - 1].numbers[k];
  }
  return CR_OK;
}

cr_status cr_ramp_init(cr_ramp *ramp, const cr_ramp_source *source, cr_report *report) {
  *ramp = (cr_ramp){0};
  sampling self = {source, .report = report};
  size_t place_count = 4;
  for (int which = 0; which < 2; which++)
    place_count += map_of(&self, which) ? map_of(&self, which)->node_count : 0;
  double *places = NULL;
  CR_TRY(CR_ALLOCATE(places, place_count, report));
  const cr_status status = fill(&self, places, ramp);
  CR_FREE(places, self.knots);
  return status;
}

int cr_ramp_find(const cr_ramp *ramp, float value) {
  int first = 0;
  for (int count = ramp->count - 1; count > 1; count -= count / 2)
    first += ramp->rows[CR_KNOT_VALUE][first + count / 2] <= value ? count / 2 : 0;
  return first;
}
