// The surface of each line's cylinder: rings of the contour, joined by quadrangles.
#include "Common/memory.h"
#include "Common/numbering.h"
#include "Scene/Cylinders/contour.h"
#include "Scene/Cylinders/lines.h"

#include <string.h>

// Round contours have fewer sides where there are many points.
enum { MOST_SIDES = 32, LEAST_SIDES = 6, WANTED_POINTS = 100000 };

// A gentler bend than this has one ring, and a sharper one has a ring for each such step.
#define BEND_STEP (M_PI / 8)

typedef struct {
  const cr_lines *sections;
  const cr_contour *contour;
  const cr_cap *caps;
  size_t sides, rings;
  bool clockwise, morphs;
  double outline[CR_MAX_CORNERS][2];
  cr_tubes *tubes;       // without arrays while the rings are counted
  double (*arrivals)[3]; // by line: the direction of another that ends at its start, or zero
  cr_loop loop;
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
  const double *coming = self->arrivals[line];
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
  const cr_cap *cap = &self->caps[end];
  const int32_t sides = (int32_t)self->sides;
  if (!cap->count) {
    int32_t *face = add_face(self->tubes, self->sides, line);
    for (int32_t i = 0; i < sides; i++)
      face[i] = ring + (end ? i : sides - 1 - i);
  }
  for (size_t triangle = 0; triangle < cap->count; triangle++) {
    int32_t *face = add_face(self->tubes, 3, line);
    for (size_t k = 0; k < 3; k++) {
      const int32_t corner = cap->corners[3 * triangle + (self->clockwise != end ? k : 2 - k)];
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
}

static cr_status match_ends(builder *self, cr_numbering *places, double (*directions)[3],
                            cr_report *report) {
  const cr_lines *sections = self->sections;
  for (int at_end = 1; at_end >= 0; at_end--)
    for (size_t line = 0; line < sections->count; line++) {
      const size_t first = cr_line_start(sections, line), end = cr_line_end(sections, line);
      if (end < first + 2)
        continue;
      uint32_t place;
      const cr_key key = cr_key_of_point(cr_lines_point(sections, at_end ? end - 1 : first));
      CR_TRY(cr_numbering_add(places, key, &place, report));
      if (at_end)
        cr_lines_direction(sections, end - 2, directions[place]);
      else
        memcpy(self->arrivals[line], directions[place], sizeof *directions);
    }
  return CR_OK;
}

static cr_status find_arrivals(builder *self, cr_report *report) {
  // The directions by place follow those by line.
  CR_TRY(CR_ALLOCATE(self->arrivals, 3 * self->sections->count, report));
  cr_numbering places = {0};
  const cr_status status =
      match_ends(self, &places, self->arrivals + self->sections->count, report);
  cr_numbering_release(&places);
  return status;
}

static cr_status build(builder *self, cr_report *report) {
  cr_tubes *tubes = self->tubes;
  CR_TRY(find_arrivals(self, report));
  for (size_t line = 0; line < self->sections->count; line++)
    add_rings(self, line);
  self->sides =
      self->contour->kind == CR_POLYGON
          ? self->contour->corner_count
          : (size_t)cr_clamp(WANTED_POINTS / (double)self->rings, LEAST_SIDES, MOST_SIDES);
  tubes->point_count = self->rings * self->sides;
  // Of quadrangles. A line's last ring has none, which leaves room for two caps of one face each.
  const size_t count =
      tubes->point_count + self->sections->count * (self->caps[0].count + self->caps[1].count);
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
  for (size_t line = 0; line < self->sections->count; line++) {
    if (!cr_loop_continues(&self->loop, line))
      return CR_CANCELLED;
    const size_t first_ring = self->rings;
    add_rings(self, line);
    if (self->rings > first_ring)
      add_faces(self, line, first_ring);
  }
  return CR_OK;
}

cr_status cr_tubes_build(const cr_lines *sections, const cr_contour *contour, const cr_cap caps[2],
                         cr_tubes *tubes, cr_report *report) {
  *tubes = (cr_tubes){0};
  builder self = {sections,
                  contour,
                  caps,
                  .clockwise = cr_contour_is_clockwise(contour),
                  .morphs = !cr_contour_keeps_shape(contour),
                  .tubes = tubes,
                  .loop = {report, 0, 1, sections->count}};
  const cr_status status = build(&self, report);
  free(self.arrivals);
  if (status != CR_OK) {
    free(tubes->points);
    free(tubes->corners);
    free(tubes->offsets);
    free(tubes->lines);
    *tubes = (cr_tubes){0};
  }
  return status;
}
