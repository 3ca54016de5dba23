// Cuts centre lines into sections (Hall, section 3.1). A span is the curve from one given point to
// the next. Unlike Hall, it keeps the given points, and cuts each span into equal arcs.
#include "Common/gauss.h"
#include "Common/memory.h"
#include "Scene/Cylinders/contour.h"

#include <string.h>

// Radians for each section of a curve. The chord strays from it by an eighth of this, in lengths.
#define MOST_TURNING 0.05
#define MOST_TWIST 10.0     // degrees for each section
#define DEFAULT_RADIUS 0.02 // of the lines' diagonal
// Sections of a span whose radius follows the parameter; the Gauss rule for a span's arc length.
enum { PARAMETER_STEPS = 64, PANELS = 16, NODES = 4 };

typedef struct {
  const cr_lines *lines;
  cr_lines *sections;
  cr_sweep sweep; // with its defaults filled in
  bool round;
  double nodes[NODES], weights[NODES];
  double *lengths; // by line
  cr_loop loop;
} cutter;

typedef struct {
  bool straight;              // and travelled at one speed
  double terms[4][3];         // by the powers of the parameter, which runs from 0 to 1
  double length, turning;     // radians, at most
  double lengths[PANELS + 1]; // up to even steps of the parameter
} span;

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
static void find_tangents(const cutter *self, size_t line, size_t point, const double step[3],
                          double tangents[2][3]) {
  const cr_lines *lines = self->lines;
  const chord sides[2] = {neighbour(lines, line, point, false),
                          neighbour(lines, line, point, true)};
  const double time = sqrt(cr_norm(step));
  for (int end = 0; end < 2; end++)
    for (int k = 0; k < 3; k++)
      tangents[end][k] = (sides[end].time * step[k] + time * time * sides[end].velocity[k]) /
                         (sides[end].time + time);
  const bool at_end[2] = {sides[0].time == 0 || point == cr_line_start(lines, line),
                          sides[1].time == 0 || point + 2 == cr_line_end(lines, line)};
  for (int end = 0; end < 2; end++)
    for (int k = 0; k < 3 && sides[end].time == 0; k++)
      tangents[end][k] = sides[!end].time == 0 ? step[k] : 2 * step[k] - tangents[!end][k];
  for (int end = 0; end < 2 && self->sweep.curve == CR_HERMITE; end++)
    if (at_end[end] && cr_norm(self->sweep.end_tangents[end]) > 0)
      memcpy(tangents[end], self->sweep.end_tangents[end], sizeof tangents[end]);
}

static double speed_at(const span *curve, double u) {
  double velocity[3];
  for (int k = 0; k < 3; k++)
    velocity[k] = curve->terms[1][k] + u * (2 * curve->terms[2][k] + 3 * u * curve->terms[3][k]);
  return cr_norm(velocity);
}

static double arc_length(const cutter *self, const span *curve, double from, double to) {
  double mean = 0;
  for (int n = 0; n < NODES; n++)
    mean += self->weights[n] * speed_at(curve, cr_between(from, to, self->nodes[n]));
  return mean * (to - from);
}

// The cubic Hermite curve of Hall's section 4, from `point` to the next.
static void find_span(const cutter *self, size_t line, size_t point, span *curve) {
  const cr_lines *lines = self->lines;
  double step[3], tangents[2][3], middle[3], normal[3];
  cr_subtract(cr_lines_point(lines, point + 1), cr_lines_point(lines, point), step);
  *curve = (span){.terms[1] = {step[0], step[1], step[2]}, .length = cr_norm(step)};
  memcpy(curve->terms[0], cr_lines_point(lines, point), sizeof step);
  curve->straight = self->sweep.curve == CR_POLYLINE || curve->length == 0;
  if (curve->straight)
    return;
  if (self->sweep.curve == CR_HERMITE && lines->tangents)
    memcpy(tangents, lines->tangents + 3 * point, sizeof tangents);
  else
    find_tangents(self, line, point, step, tangents);
  for (int k = 0; k < 3; k++) {
    curve->terms[1][k] = tangents[0][k];
    curve->terms[2][k] = 3 * step[k] - 2 * tangents[0][k] - tangents[1][k];
    curve->terms[3][k] = tangents[0][k] + tangents[1][k] - 2 * step[k];
    middle[k] = 3 * step[k] - tangents[0][k] - tangents[1][k];
  }
  // A curve turns no more than its Bezier polygon. Adding zero turns -0, which is a half turn, to
  // 0.
  const double *legs[3] = {tangents[0], cr_norm(middle) > 0 ? middle : tangents[0], tangents[1]};
  for (int i = 0; i < 2; i++) {
    cr_cross(legs[i], legs[i + 1], normal);
    curve->turning += atan2(cr_norm(normal), cr_dot(legs[i], legs[i + 1]) + 0.0);
  }
  for (int i = 0; i < PANELS; i++)
    curve->lengths[i + 1] =
        curve->lengths[i] + arc_length(self, curve, (double)i / PANELS, (i + 1.0) / PANELS);
  curve->length = curve->lengths[PANELS];
}

// At a share of the length, by Newton's method, with bisection where the curve all but stands
// still.
static double find_parameter(const cutter *self, const span *curve, double share) {
  if (curve->straight || share == 0)
    return share;
  const double wanted = share * curve->length;
  int panel = 0;
  while (panel + 1 < PANELS && curve->lengths[panel + 1] < wanted)
    panel++;
  const double start = (double)panel / PANELS;
  double low = start, high = start + 1.0 / PANELS, u = (low + high) / 2;
  for (int round = 0; round < 60; round++) {
    const double excess = curve->lengths[panel] + arc_length(self, curve, start, u) - wanted;
    if (fabs(excess) <= 1e-12 * curve->length)
      break;
    *(excess > 0 ? &high : &low) = u;
    const double next = u - excess / speed_at(curve, u);
    u = next > low && next < high ? next : (low + high) / 2;
  }
  return u;
}

static double count_cuts(const cutter *self, const span *curve, size_t line) {
  const cr_sweep *sweep = &self->sweep;
  double count = curve->turning / MOST_TURNING;
  if (sweep->section_length > 0)
    count = curve->length / sweep->section_length;
  else if (sweep->radius_by_parameter && !curve->straight)
    count = cr_max(count, PARAMETER_STEPS);
  if (!self->round && curve->length > 0)
    count = cr_max(count, fabs(sweep->twist) / MOST_TWIST * curve->length / self->lengths[line]);
  return cr_max(ceil(count * (1 - 1e-9)), 1);
}

// Finds each line's length and its place among the sections' points.
static cr_status measure(cutter *self, cr_report *report) {
  const cr_lines *lines = self->lines;
  // Only a twist needs the line's length before the count.
  const int passes = !self->round && self->sweep.twist != 0 ? 2 : 1;
  double total = 0, longest = 0;
  for (size_t line = 0; line < lines->count; line++) {
    const size_t first = cr_line_start(lines, line), end = cr_line_end(lines, line);
    for (int pass = 1; pass <= passes; pass++)
      for (size_t point = first; point + 1 < end; point++) {
        if (!cr_loop_continues(&self->loop, point))
          return CR_CANCELLED;
        span curve;
        find_span(self, line, point, &curve);
        self->lengths[line] += pass == 1 ? curve.length : 0;
        total += pass == passes ? count_cuts(self, &curve, line) : 0;
      }
    total += end > first;
    if (!(total <= (double)(CR_MAX_SECTIONS + line + 1)))
      return CR_FAIL(report, CR_TOO_LARGE,
                     "The lines would be cut into more than the limit of %d sections. Raise "
                     "SectionLength, or lower Twist.",
                     CR_MAX_SECTIONS);
    self->sections->offsets[line + 1] = (int64_t)total;
    longest = cr_max(longest, self->lengths[line]);
  }
  return longest > 0 ? CR_OK
                     : CR_FAIL(report, CR_BAD_INPUT, "The input has no lines with a length.");
}

// `along` is the share of the line's length.
static void describe(const cutter *self, size_t target, double radius, double along) {
  self->sections->radii[target] = self->sweep.radius_scale * cr_max(radius, 0);
  if (!self->round) {
    self->sections->twists[target] = self->sweep.angle + along * self->sweep.twist;
    self->sections->blends[target] = along;
  }
}

static cr_status cut_line(cutter *self, size_t line) {
  const cr_lines *lines = self->lines;
  const bool by_parameter = self->sweep.radius_by_parameter;
  const double *radii = lines->radii, *range = self->sweep.radius_range;
  const size_t first = cr_line_start(lines, line), last = cr_line_end(lines, line) - 1;
  size_t target = cr_line_start(self->sections, line);
  double travelled = 0, *points = self->sections->points;
  for (size_t point = first; point < last; point++) {
    span curve;
    find_span(self, line, point, &curve);
    const size_t count = (size_t)count_cuts(self, &curve, line);
    for (size_t cut = 0; cut < count; cut++, target++) {
      if (!cr_loop_continues(&self->loop, target))
        return CR_CANCELLED;
      const double share = (double)cut / (double)count, u = find_parameter(self, &curve, share);
      const double along =
          cr_min((travelled + share * curve.length) / cr_max(self->lengths[line], 1e-300), 1);
      const double parameter = ((double)(point - first) + u) / (double)(last - first);
      for (int power = 3; power >= 0; power--)
        cr_add_scaled(curve.terms[power], u, points + 3 * target, points + 3 * target);
      describe(self, target,
               radii ? cr_between(radii[point], radii[point + 1], by_parameter ? u : share)
                     : cr_between(range[0], range[1], by_parameter ? parameter : along),
               along);
    }
    travelled += curve.length;
  }
  memcpy(points + 3 * target, cr_lines_point(lines, last), sizeof(double[3]));
  describe(self, target, radii ? radii[last] : range[1], 1);
  return CR_OK;
}

// How a contour is held; all zero before it has met a section. Hall takes Frenet's frame, which is
// undefined where a line is straight and flips where it inflects. This one is rotation-minimising.
typedef struct {
  double direction[3], axis[3];
} frame;

// Fills the line's `axes`, from the frame at its start. Returns the twisted frame at its end.
static frame carry_frame(cr_lines *sections, size_t line, frame held) {
  const size_t first = cr_line_start(sections, line), last = cr_line_end(sections, line) - 1;
  for (size_t point = first; point <= last; point++) {
    double direction[3];
    if (point < last && cr_lines_direction(sections, point, direction) > 0) {
      if (cr_norm(held.direction) == 0) {
        cr_perpendicular(direction, held.axis, held.axis);
      } else {
        const cr_bend bend = cr_bend_between(held.direction, direction);
        const double angle = cr_angle_about(held.direction, bend.binormal, held.axis);
        cr_rotate_about(direction, bend.binormal, angle, held.axis);
      }
      memcpy(held.direction, direction, sizeof direction);
    }
    memcpy(sections->axes + 3 * point, held.axis, sizeof held.axis);
  }
  const double twist = sections->twists[last] - sections->twists[first];
  cr_rotate_about(held.direction, held.axis, twist * M_PI / 180, held.axis);
  return held;
}

// A line that starts where an earlier one ends goes on from that one's contour.
static cr_status carry_frames(cr_lines *sections, cr_report *report) {
  frame *frames = NULL; // by junction
  uint32_t(*junctions)[2] = NULL;
  CR_TRY(CR_ALLOCATE(frames, 2 * sections->count, report));
  const cr_status status = cr_lines_find_junctions(sections, &junctions, report);
  for (size_t line = 0; line < sections->count && status == CR_OK; line++)
    if (cr_line_end(sections, line) > cr_line_start(sections, line))
      frames[junctions[line][1]] = carry_frame(sections, line, frames[junctions[line][0]]);
  CR_FREE(junctions, frames);
  return status;
}

static cr_status complete_sweep(cr_sweep *sweep, const cr_lines *lines, cr_report *report) {
  double *range = sweep->radius_range, bounds[6];
  sweep->radius_scale = sweep->radius_scale == 0 ? 1 : sweep->radius_scale;
  if (sweep->curve < CR_POLYLINE || sweep->curve > CR_HERMITE)
    return CR_FAIL(report, CR_BAD_INPUT, "Curve %d is unknown.", (int)sweep->curve);
  if (!cr_all_finite(sweep->end_tangents[0], 3) || !cr_all_finite(sweep->end_tangents[1], 3))
    return CR_FAIL(report, CR_BAD_INPUT, "StartTangent and EndTangent must be finite.");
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
  if (lines->radii || range[0] > 0 || range[1] > 0)
    return CR_OK;
  cr_bounds_clear(bounds);
  for (size_t point = 0; point < cr_line_start(lines, lines->count); point++)
    cr_bounds_add(bounds, cr_lines_point(lines, point));
  range[0] = range[1] = DEFAULT_RADIUS * cr_bounds_diagonal(bounds);
  return CR_OK;
}

static cr_status cut_all(cutter *self, cr_report *report) {
  const cr_lines *lines = self->lines;
  cr_lines *sections = self->sections;
  sections->count = lines->count;
  CR_TRY(CR_ALLOCATE(self->lengths, lines->count, report));
  CR_TRY(CR_ALLOCATE(sections->offsets, lines->count + 1, report));
  self->loop = (cr_loop){report, 0, 0.3, cr_line_start(lines, lines->count)};
  CR_TRY(measure(self, report));
  const size_t count = cr_line_start(sections, sections->count);
  CR_TRY(CR_ALLOCATE(sections->points, 3 * count, report));
  CR_TRY(CR_ALLOCATE(sections->radii, count, report));
  if (!self->round) {
    CR_TRY(CR_ALLOCATE(sections->axes, 3 * count, report));
    CR_TRY(CR_ALLOCATE(sections->twists, count, report));
    CR_TRY(CR_ALLOCATE(sections->blends, count, report));
  }
  self->loop = (cr_loop){report, 0.3, 1, count};
  for (size_t line = 0; line < lines->count; line++)
    if (cr_line_end(lines, line) > cr_line_start(lines, line))
      CR_TRY(cut_line(self, line));
  CR_TRY(cr_lines_check(sections, report));
  for (size_t point = 0; point < count; point++)
    if (sections->radii[point] > 0)
      return self->round ? CR_OK : carry_frames(sections, report);
  return CR_FAIL(report, CR_BAD_INPUT, "The radius is zero at every point.");
}

cr_status cr_sections_cut(const cr_lines *lines, const cr_sweep *sweep, const cr_contour *contour,
                          cr_lines *sections, cr_report *report) {
  if (!sections || sections == lines)
    return CR_FAIL(report, CR_BAD_INPUT, "Give a cr_lines of its own for the sections.");
  *sections = (cr_lines){0};
  cutter self = {lines, sections};
  CR_TRY(CR_READ_SIZED(self.sweep, sweep, cr_sweep, report));
  CR_TRY(cr_contour_check(contour, report));
  CR_TRY(cr_lines_check(lines, report));
  CR_TRY(complete_sweep(&self.sweep, lines, report));
  self.round = cr_contour_is_round(contour);
  cr_gauss_rule(NODES, self.nodes, self.weights);
  const cr_status status = cut_all(&self, report);
  free(self.lengths);
  if (status != CR_OK)
    cr_lines_release(sections);
  return status;
}
