// The curve from one point of a line to the next, and its arc length.
#include "Common/gauss.h"
#include "Common/memory.h"
#include "Scene/Cylinders/contour.h"
#include "Scene/Cylinders/lines.h"

#include <string.h>

enum { CR_SPAN_PANELS = 16, CR_SPAN_NODES = 4 };

typedef struct {
  const cr_lines *lines;
  const cr_sweep *sweep;
  double nodes[CR_SPAN_NODES], weights[CR_SPAN_NODES];
} cr_curves;

typedef struct {
  const cr_curves *curves;
  bool straight;      // and travelled at one speed
  double terms[4][3]; // by the powers of the parameter, which runs from 0 to 1
  double length;
  double turning;                     // radians, at most
  double lengths[CR_SPAN_PANELS + 1]; // up to even steps of the parameter
} cr_span;

static cr_curves cr_curves_of(const cr_lines *lines, const cr_sweep *sweep) {
  cr_curves curves = {lines, sweep};
  cr_gauss_rule(CR_SPAN_NODES, curves.nodes, curves.weights);
  return curves;
}

// Splines are centripetal: a chord takes the root of its length as time. They then make no loop
// where the points are uneven.
typedef struct {
  double time, velocity[3];
} chord;

// The nearest chord with a length before or after a span, also round a closed line. Its time is
// zero where there is none.
static chord neighbour(const cr_lines *lines, size_t line, size_t point, bool after) {
  const size_t first = cr_line_start(lines, line), last = cr_line_end(lines, line) - 1;
  const bool closed = cr_distance(cr_lines_point(lines, first), cr_lines_point(lines, last)) == 0;
  chord found = {0};
  while (found.time == 0) {
    const bool at_end = after ? point + 1 == last : point == first;
    if (at_end && !closed)
      break;
    point = after ? (at_end ? first : point + 1) : (at_end ? last : point) - 1;
    found.time = sqrt(cr_lines_direction(lines, point, found.velocity));
  }
  for (int k = 0; k < 3; k++)
    found.velocity[k] *= found.time;
  return found;
}

// Those of the parabola through each point and its two neighbours, unless they are given.
static void find_tangents(const cr_curves *curves, size_t line, size_t point, const double step[3],
                          double tangents[2][3]) {
  const chord sides[2] = {neighbour(curves->lines, line, point, false),
                          neighbour(curves->lines, line, point, true)};
  const double time = sqrt(cr_norm(step));
  for (int end = 0; end < 2; end++)
    for (int k = 0; k < 3; k++)
      tangents[end][k] = (sides[end].time * step[k] + time * time * sides[end].velocity[k]) /
                         (sides[end].time + time);
  const bool at_end[2] = {sides[0].time == 0 || point == cr_line_start(curves->lines, line),
                          sides[1].time == 0 || point + 2 == cr_line_end(curves->lines, line)};
  for (int end = 0; end < 2; end++)
    for (int k = 0; k < 3 && sides[end].time == 0; k++)
      tangents[end][k] = sides[!end].time == 0 ? step[k] : 2 * step[k] - tangents[!end][k];
  for (int end = 0; end < 2 && curves->sweep->curve == CR_HERMITE; end++)
    if (at_end[end] && cr_norm(curves->sweep->end_tangents[end]) > 0)
      memcpy(tangents[end], curves->sweep->end_tangents[end], sizeof tangents[end]);
}

static double speed_at(const cr_span *span, double u) {
  double velocity[3];
  for (int k = 0; k < 3; k++)
    velocity[k] = span->terms[1][k] + u * (2 * span->terms[2][k] + 3 * u * span->terms[3][k]);
  return cr_norm(velocity);
}

static double length_between(const cr_span *span, double from, double to) {
  double mean = 0;
  for (int n = 0; n < CR_SPAN_NODES; n++)
    mean += span->curves->weights[n] * speed_at(span, from + span->curves->nodes[n] * (to - from));
  return mean * (to - from);
}

// A curve turns no more than its Bezier polygon.
static double find_turning(const double step[3], double tangents[2][3]) {
  double middle[3], turning = 0;
  for (int k = 0; k < 3; k++)
    middle[k] = 3 * step[k] - tangents[0][k] - tangents[1][k];
  const double *legs[3] = {tangents[0], cr_norm(middle) > 0 ? middle : tangents[0], tangents[1]};
  for (int i = 0; i < 2; i++) {
    double normal[3];
    cr_cross(legs[i], legs[i + 1], normal);
    turning += atan2(cr_norm(normal), cr_dot(legs[i], legs[i + 1]) + 0.0);
  }
  return turning;
}

static void cr_span_init(cr_span *span, const cr_curves *curves, size_t line, size_t point) {
  const cr_lines *lines = curves->lines;
  double step[3], tangents[2][3];
  cr_subtract(cr_lines_point(lines, point + 1), cr_lines_point(lines, point), step);
  const bool given = curves->sweep->curve == CR_HERMITE && lines->tangents;
  span->curves = curves;
  span->length = cr_norm(step);
  span->straight = curves->sweep->curve == CR_POLYLINE || span->length == 0;
  span->turning = 0;
  memset(span->terms, 0, sizeof span->terms);
  memcpy(span->terms[0], cr_lines_point(lines, point), sizeof step);
  memcpy(span->terms[1], step, sizeof step);
  if (span->straight)
    return;
  if (given)
    memcpy(tangents, lines->tangents + 3 * point, sizeof tangents);
  else
    find_tangents(curves, line, point, step, tangents);
  for (int k = 0; k < 3; k++) {
    span->terms[1][k] = tangents[0][k];
    span->terms[2][k] = 3 * step[k] - 2 * tangents[0][k] - tangents[1][k];
    span->terms[3][k] = tangents[0][k] + tangents[1][k] - 2 * step[k];
  }
  span->turning = find_turning(step, tangents);
  span->lengths[0] = 0;
  for (int i = 0; i < CR_SPAN_PANELS; i++)
    span->lengths[i + 1] = span->lengths[i] + length_between(span, (double)i / CR_SPAN_PANELS,
                                                             (i + 1.0) / CR_SPAN_PANELS);
  span->length = span->lengths[CR_SPAN_PANELS];
}

static void cr_span_point(const cr_span *span, double parameter, double point[3]) {
  for (int k = 0; k < 3; k++) {
    point[k] = span->terms[3][k];
    for (int power = 2; power >= 0; power--)
      point[k] = point[k] * parameter + span->terms[power][k];
  }
}

// Newton's method, with bisection where the curve all but stands still.
static double cr_span_parameter(const cr_span *span, double share) {
  if (span->straight || share == 0)
    return share;
  const double wanted = share * span->length;
  int panel = 0;
  while (panel + 1 < CR_SPAN_PANELS && span->lengths[panel + 1] < wanted)
    panel++;
  const double start = (double)panel / CR_SPAN_PANELS;
  double low = start, high = start + 1.0 / CR_SPAN_PANELS, u = (low + high) / 2;
  for (int round = 0; round < 60; round++) {
    const double excess = span->lengths[panel] + length_between(span, start, u) - wanted;
    if (fabs(excess) <= 1e-12 * span->length)
      break;
    *(excess > 0 ? &high : &low) = u;
    const double next = u - excess / speed_at(span, u);
    u = next > low && next < high ? next : (low + high) / 2;
  }
  return u;
}

// Cuts centre lines into sections. The given points stay, and each span is cut into equal arcs.

// For each section of a curve: the chord then strays from it by 0.6% of its own length.
#define MOST_TURNING 0.05
#define MOST_TWIST 10.0 // degrees
#define DEFAULT_RADIUS 0.02
enum { PARAMETER_STEPS = 64 };

typedef struct {
  cr_curves curves;
  bool round;
  double radius_range[2];
  double *lengths; // by line
  cr_lines *sections;
  cr_loop loop;
} cutter;

static cr_status check_sweep(const cr_sweep *sweep, cr_report *report) {
  if (sweep->curve < CR_POLYLINE || sweep->curve > CR_HERMITE)
    return CR_FAIL(report, CR_BAD_INPUT, "Curve %d is unknown.", (int)sweep->curve);
  if (!cr_all_finite(sweep->end_tangents[0], 3) || !cr_all_finite(sweep->end_tangents[1], 3))
    return CR_FAIL(report, CR_BAD_INPUT, "StartTangent and EndTangent must be finite.");
  const double *range = sweep->radius_range;
  if (!(range[0] >= 0 && range[1] >= 0 && cr_all_finite(range, 2)))
    return CR_FAIL(report, CR_BAD_INPUT, "RadiusRange must be finite and not negative, not %g, %g.",
                   range[0], range[1]);
  if (!(sweep->radius_scale > 0 && isfinite(sweep->radius_scale)))
    return CR_FAIL(report, CR_BAD_INPUT, "RadiusScale must be positive and finite, not %g.",
                   sweep->radius_scale);
  if (!isfinite(sweep->angle) || !isfinite(sweep->twist))
    return CR_FAIL(report, CR_BAD_INPUT, "ContourAngle and Twist must be finite.");
  if (!(sweep->section_length >= 0))
    return CR_FAIL(report, CR_BAD_INPUT, "SectionLength must be positive, or 0, not %g.",
                   sweep->section_length);
  return CR_OK;
}

static void choose_radii(cutter *self) {
  const cr_lines *lines = self->curves.lines;
  memcpy(self->radius_range, self->curves.sweep->radius_range, sizeof self->radius_range);
  if (lines->radii || self->radius_range[0] > 0 || self->radius_range[1] > 0)
    return;
  double bounds[6];
  cr_bounds_clear(bounds);
  for (size_t point = 0; point < cr_lines_point_count(lines); point++)
    cr_bounds_add(bounds, cr_lines_point(lines, point));
  self->radius_range[0] = self->radius_range[1] = DEFAULT_RADIUS * cr_bounds_diagonal(bounds);
}

static double count_cuts(const cutter *self, const cr_span *span, size_t line) {
  const cr_sweep *sweep = self->curves.sweep;
  double count = span->turning / MOST_TURNING;
  if (sweep->section_length > 0)
    count = span->length / sweep->section_length;
  else if (sweep->radius_by_parameter && !span->straight)
    count = cr_max(count, PARAMETER_STEPS);
  if (!self->round && span->length > 0)
    count = cr_max(count, fabs(sweep->twist) / MOST_TWIST * span->length / self->lengths[line]);
  return cr_max(ceil(count * (1 - 1e-9)), 1);
}

// Finds each line's length and its place among the sections' points.
static cr_status measure(cutter *self, cr_report *report) {
  const cr_lines *lines = self->curves.lines;
  double total = 0;
  for (size_t line = 0; line < lines->count; line++) {
    const size_t first = cr_line_start(lines, line), end = cr_line_end(lines, line);
    // Only a twist needs the line's length before the count.
    const int passes = !self->round && self->curves.sweep->twist != 0 ? 2 : 1;
    for (int pass = 1; pass <= passes; pass++)
      for (size_t point = first; point + 1 < end; point++) {
        if (!cr_loop_continues(&self->loop, point))
          return CR_CANCELLED;
        cr_span span;
        cr_span_init(&span, &self->curves, line, point);
        self->lengths[line] += pass == 1 ? span.length : 0;
        total += pass == passes ? count_cuts(self, &span, line) : 0;
      }
    total += end > first;
    if (!(total <= (double)(CR_MAX_SECTIONS + line + 1)))
      return CR_FAIL(report, CR_TOO_LARGE,
                     "The lines would be cut into more than the limit of %d sections. Raise "
                     "SectionLength, or lower Twist.",
                     CR_MAX_SECTIONS);
    self->sections->offsets[line + 1] = (int64_t)total;
  }
  return CR_OK;
}

static double between(const double ends[2], double share) {
  return ends[0] + share * (ends[1] - ends[0]);
}

// `along` is the share of the line's length.
static void describe(const cutter *self, size_t target, double radius, double along) {
  const cr_sweep *sweep = self->curves.sweep;
  self->sections->radii[target] = sweep->radius_scale * cr_max(radius, 0);
  if (!self->round) {
    self->sections->twists[target] = sweep->angle + along * sweep->twist;
    self->sections->blends[target] = along;
  }
}

static cr_status cut_line(cutter *self, size_t line) {
  const cr_lines *lines = self->curves.lines;
  const bool by_parameter = self->curves.sweep->radius_by_parameter;
  const size_t first = cr_line_start(lines, line), last = cr_line_end(lines, line) - 1;
  size_t target = cr_line_start(self->sections, line);
  double travelled = 0;
  for (size_t point = first; point < last; point++) {
    cr_span span;
    cr_span_init(&span, &self->curves, line, point);
    const size_t count = (size_t)count_cuts(self, &span, line);
    for (size_t cut = 0; cut < count; cut++, target++) {
      if (!cr_loop_continues(&self->loop, target))
        return CR_CANCELLED;
      const double share = (double)cut / (double)count, u = cr_span_parameter(&span, share);
      const double along =
          cr_min((travelled + share * span.length) / cr_max(self->lengths[line], 1e-300), 1);
      const double parameter = ((double)(point - first) + u) / (double)(last - first);
      cr_span_point(&span, u, self->sections->points + 3 * target);
      describe(self, target,
               lines->radii ? between(lines->radii + point, by_parameter ? u : share)
                            : between(self->radius_range, by_parameter ? parameter : along),
               along);
    }
    travelled += span.length;
  }
  memcpy(self->sections->points + 3 * target, cr_lines_point(lines, last), sizeof(double[3]));
  describe(self, target, lines->radii ? lines->radii[last] : self->radius_range[1], 1);
  return CR_OK;
}

static cr_status cut_all(cutter *self, cr_report *report) {
  const cr_lines *lines = self->curves.lines;
  cr_lines *sections = self->sections;
  CR_TRY(CR_ALLOCATE(self->lengths, lines->count, report));
  CR_TRY(CR_ALLOCATE(sections->offsets, lines->count + 1, report));
  self->loop = (cr_loop){report, 0, 0.3, cr_lines_point_count(lines)};
  CR_TRY(measure(self, report));
  const size_t count = cr_lines_point_count(sections);
  CR_TRY(CR_ALLOCATE(sections->points, 3 * count, report));
  CR_TRY(CR_ALLOCATE(sections->radii, count, report));
  if (!self->round) {
    CR_TRY(CR_ALLOCATE(sections->axes, 3 * count, report));
    CR_TRY(CR_ALLOCATE(sections->twists, count, report));
    CR_TRY(CR_ALLOCATE(sections->blends, count, report));
  }
  choose_radii(self);
  self->loop = (cr_loop){report, 0.3, 1, count};
  for (size_t line = 0; line < lines->count; line++)
    if (cr_line_end(lines, line) > cr_line_start(lines, line))
      CR_TRY(cut_line(self, line));
  CR_TRY(cr_lines_check(sections, report));
  size_t thick = 0;
  while (thick < count && sections->radii[thick] == 0)
    thick++;
  if (thick == count)
    return CR_FAIL(report, CR_BAD_INPUT, "The radius is zero at every point.");
  return self->round ? CR_OK : cr_frames_carry(sections, report);
}

cr_status cr_sections_cut(const cr_lines *lines, const cr_sweep *sweep, const cr_contour *contour,
                          cr_lines *sections, cr_report *report) {
  *sections = (cr_lines){0};
  CR_TRY(check_sweep(sweep, report));
  CR_TRY(cr_contour_check(contour, report));
  CR_TRY(cr_lines_check(lines, report));
  if (cr_lines_count_without_length(lines) == lines->count)
    return CR_FAIL(report, CR_BAD_INPUT, "The input has no lines with a length.");
  cutter self = {cr_curves_of(lines, sweep), cr_contour_is_round(contour), .sections = sections};
  sections->count = lines->count;
  const cr_status status = cut_all(&self, report);
  free(self.lengths);
  if (status != CR_OK)
    cr_lines_release(sections);
  return status;
}
