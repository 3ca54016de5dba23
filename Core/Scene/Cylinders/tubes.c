// The surface of each line's cylinder: rings of the contour, joined by quadrangles.
#include "Common/memory.h"
#include "Scene/Cylinders/contour.h"

#include <string.h>

// Round contours have fewer sides where there are many points.
enum { MOST_SIDES = 32, LEAST_SIDES = 6, WANTED_POINTS = 100000 };

// A gentler bend than this has one ring, and a sharper one has a ring for each such step.
#define BEND_STEP (M_PI / 8)

typedef struct {
  const cr_lines *sections;
  const cr_contour *contour;
  size_t sides, rings;
  bool clockwise, morphs;
  double outline[CR_MAX_CONTOUR_CORNERS][2];
  // A polygon may be concave, so its two caps are triangles. A cap without any is one face.
  uint16_t caps[2][CR_MAX_CONTOUR_CORNERS][3];
  size_t cap_sizes[2];
  cr_tubes *tubes; // without arrays while the rings are counted
  uint32_t (*junctions)[2];
  double (*arrivals)[3]; // by junction: the direction of a line that ends there, or zero
} builder;

static void find_outline(builder *self, double blend) {
  for (size_t i = 0; i < self->sides; i++)
    cr_contour_point(self->contour, blend, self->clockwise ? self->sides - 1 - i : i, self->sides,
                     self->outline[i]);
}

static void add_ring(builder *self, size_t point, const double direction[3], const double axis[3]) {
  const size_t ring = self->rings++;
  if (!self->tubes->points)
    return;
  const cr_lines *sections = self->sections;
  double x[3] = {axis[0], axis[1], axis[2]}, y[3];
  if (sections->twists)
    cr_rotate_about(direction, axis, sections->twists[point] * M_PI / 180, x);
  cr_cross(direction, x, y);
  if (self->morphs)
    find_outline(self, sections->blends[point]);
  const double *centre = cr_lines_point(sections, point), radius = sections->radii[point];
  float *target = self->tubes->points + 3 * ring * self->sides;
  for (size_t i = 0; i < self->sides; i++)
    for (int k = 0; k < 3; k++)
      *target++ = (float)cr_clamp(
          centre[k] + radius * (self->outline[i][0] * x[k] + self->outline[i][1] * y[k]), -1e38,
          1e38);
}

static bool is_gentle(const double coming[3], const double leaving[3]) {
  return cr_dot(coming, leaving) > cos(BEND_STEP);
}

// `axis` lies across `coming`, and is left across `leaving`.
static void add_bend(builder *self, size_t point, const double coming[3], const double leaving[3],
                     double axis[3]) {
  const bool gentle = is_gentle(coming, leaving);
  if (gentle && !self->tubes->points) {
    self->rings++;
    return;
  }
  const cr_bend bend = cr_bend_between(coming, leaving);
  double side[3];
  cr_cross(coming, bend.binormal, side);
  const double on_binormal = cr_dot(axis, bend.binormal), on_side = cr_dot(axis, side);
  const int steps = gentle ? 0 : (int)ceil(2 * atan2(bend.sine, bend.cosine) / BEND_STEP);
  for (int step = 0; step <= steps + 1; step++) {
    double direction[3];
    memcpy(direction, step > steps ? leaving : bend.middle, sizeof direction);
    if (!gentle && step <= steps)
      cr_bend_direction(&bend, (double)step / steps, direction);
    cr_cross(direction, bend.binormal, side);
    for (int k = 0; k < 3; k++)
      axis[k] = on_binormal * bend.binormal[k] + on_side * side[k];
    if (step <= steps)
      add_ring(self, point, direction, axis);
  }
}

// A branch bends away from the line that it leaves, or a notch would show between the two.
static void add_start(builder *self, size_t line, size_t point, const double leaving[3],
                      double axis[3]) {
  const double *coming = self->arrivals[self->junctions[line][0]];
  if (cr_norm(coming) == 0) {
    add_ring(self, point, leaving, axis);
    return;
  }
  const cr_bend bend = cr_bend_between(coming, leaving);
  cr_rotate_about(coming, bend.binormal, cr_angle_about(leaving, bend.binormal, axis), axis);
  if (is_gentle(coming, leaving))
    add_ring(self, point, coming, axis);
  add_bend(self, point, coming, leaving, axis);
}

static void add_rings(builder *self, size_t line) {
  const cr_lines *sections = self->sections;
  double coming[3], leaving[3], axis[3] = {0};
  size_t reached = 0; // the point at the end of the last section with a length
  for (size_t point = cr_line_start(sections, line); point + 1 < cr_line_end(sections, line);
       point++) {
    if (cr_lines_direction(sections, point, leaving) == 0)
      continue;
    if (reached && reached != point)
      add_ring(self, reached, coming, axis);
    if (reached) {
      add_bend(self, point, coming, leaving, axis);
    } else {
      cr_perpendicular(leaving, sections->axes ? sections->axes + 3 * point : axis, axis);
      add_start(self, line, point, leaving, axis);
    }
    memcpy(coming, leaving, sizeof coming);
    reached = point + 1;
  }
  if (reached)
    add_ring(self, reached, coming, axis);
}

static int32_t *add_face(cr_tubes *tubes, size_t size, size_t line) {
  int32_t *corners = tubes->corners + tubes->corner_count;
  tubes->corner_count += size;
  tubes->lines[tubes->face_count++] = (int32_t)line;
  tubes->offsets[tubes->face_count] = (int32_t)tubes->corner_count;
  return corners;
}

static void add_cap(const builder *self, size_t line, int end, int32_t ring) {
  const int32_t sides = (int32_t)self->sides;
  if (!self->cap_sizes[end]) {
    int32_t *face = add_face(self->tubes, self->sides, line);
    for (int32_t i = 0; i < sides; i++)
      face[i] = ring + (end ? i : sides - 1 - i);
  }
  for (size_t triangle = 0; triangle < self->cap_sizes[end]; triangle++) {
    int32_t *face = add_face(self->tubes, 3, line);
    for (size_t k = 0; k < 3; k++) {
      const int32_t corner = self->caps[end][triangle][self->clockwise != end ? k : 2 - k];
      face[k] = ring + (self->clockwise ? sides - 1 - corner : corner);
    }
  }
}

static void add_faces(const builder *self, size_t line, size_t first_ring) {
  const int32_t sides = (int32_t)self->sides, first = (int32_t)first_ring * sides,
                last = (int32_t)(self->rings - 1) * sides;
  for (int32_t ring = first; ring < last; ring += sides)
    for (int32_t i = 0; i < sides; i++) {
      const int32_t here = ring + i, next = i + 1 < sides ? here + 1 : ring;
      const int32_t corners[4] = {here, next, next + sides, here + sides};
      memcpy(add_face(self->tubes, 4, line), corners, sizeof corners);
    }
  add_cap(self, line, 0, first);
  add_cap(self, line, 1, last);
  self->tubes->tube_count++;
}

static cr_status build(builder *self, cr_report *report) {
  const cr_lines *sections = self->sections;
  cr_tubes *tubes = self->tubes;
  CR_TRY(cr_lines_find_junctions(sections, &self->junctions, report));
  CR_TRY(CR_ALLOCATE(self->arrivals, 2 * sections->count, report));
  for (size_t line = 0; line < sections->count; line++)
    if (cr_line_end(sections, line) > cr_line_start(sections, line) + 1)
      cr_lines_direction(sections, cr_line_end(sections, line) - 2,
                         self->arrivals[self->junctions[line][1]]);
  for (size_t line = 0; line < sections->count; line++)
    add_rings(self, line);
  self->sides = (size_t)cr_clamp(WANTED_POINTS / (double)self->rings, LEAST_SIDES, MOST_SIDES);
  for (int end = 0; end < 2 && self->contour->kind == CR_POLYGON; end++) {
    self->sides = self->contour->corner_count;
    self->cap_sizes[end] = cr_contour_triangulate(self->contour, end, self->caps[end]);
  }
  tubes->point_count = self->rings * self->sides;
  // Of quadrangles. A line's last ring has none, which leaves room for two caps of one face each.
  const size_t count =
      tubes->point_count + sections->count * (self->cap_sizes[0] + self->cap_sizes[1]);
  if (count > INT32_MAX / 4)
    return CR_FAIL(report, CR_TOO_LARGE,
                   "The surface would have %zu faces, past the limit of %d. Use fewer sections or "
                   "ContourPoints.",
                   count, INT32_MAX / 4);
  CR_TRY(cr_memory_check(36.0 * (double)count, "The surface", "Use fewer sections.", report));
  CR_TRY(CR_ALLOCATE(tubes->points, 3 * tubes->point_count, report));
  CR_TRY(CR_ALLOCATE(tubes->corners, 4 * count, report));
  CR_TRY(CR_ALLOCATE(tubes->offsets, count + 1, report));
  CR_TRY(CR_ALLOCATE(tubes->lines, count, report));
  find_outline(self, 0);
  self->rings = 0;
  cr_loop loop = {report, 0, 1, sections->count};
  for (size_t line = 0; line < sections->count; line++) {
    if (!cr_loop_continues(&loop, line))
      return CR_CANCELLED;
    const size_t first_ring = self->rings;
    add_rings(self, line);
    if (self->rings > first_ring)
      add_faces(self, line, first_ring);
  }
  return CR_OK;
}

cr_status cr_tubes_build(const cr_lines *sections, const cr_contour *contour, cr_tubes *tubes,
                         cr_report *report) {
  if (!tubes)
    return CR_FAIL(report, CR_BAD_INPUT, "Give a cr_tubes for the result.");
  *tubes = (cr_tubes){0};
  CR_TRY(cr_sections_check(sections, contour, report));
  builder self = {sections, contour, .tubes = tubes, .morphs = !cr_contour_keeps_shape(contour),
                  .clockwise = cr_contour_area(contour, 0) + cr_contour_area(contour, 1) < 0};
  const cr_status status = build(&self, report);
  CR_FREE(self.junctions, self.arrivals);
  if (status != CR_OK)
    cr_tubes_release(tubes);
  return status;
}

void cr_tubes_release(cr_tubes *tubes) {
  if (!tubes)
    return;
  CR_FREE(tubes->points, tubes->corners, tubes->offsets, tubes->lines);
  *tubes = (cr_tubes){0};
}
