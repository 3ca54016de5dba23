#include "Scene/Cylinders/span.h"

#include "Common/gauss.h"

#include <string.h>

cr_curves cr_curves_of(const cr_lines *lines, const cr_sweep *sweep) {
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

void cr_span_init(cr_span *span, const cr_curves *curves, size_t line, size_t point) {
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

void cr_span_point(const cr_span *span, double parameter, double point[3]) {
  for (int k = 0; k < 3; k++) {
    point[k] = span->terms[3][k];
    for (int power = 2; power >= 0; power--)
      point[k] = point[k] * parameter + span->terms[power][k];
  }
}

// Newton's method, with bisection where the curve all but stands still.
double cr_span_parameter(const cr_span *span, double share) {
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
