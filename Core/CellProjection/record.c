#include "CellProjection/record.h"

#include "Common/vector.h"
#include "Scene/Cells/hexahedra.h"

// A plane over the screen may lose this many float roundings before it counts as steep.
#define MAX_AMPLIFICATION 512.0
// Of the cell's farthest depth: rays start no nearer to the eye.
#define NEAREST_SHARE 1e-7

// Sheared coordinates are view coordinates, sheared to put the origin's ray on the axis and scaled
// to pixels at the anchor's depth. Times the weight, anchor / depth, they are x, y and the screen's
// depth, which is base(x, y) + s thickness.
typedef struct {
  double origin[2], anchor, convergence; // 1 / anchor, or 0 for parallel rays
  double base[3], thickness;
  double extent[2];
} frame;

static void shear(const frame *self, const cr_outline *outline, double (*sheared)[3]) {
  for (int v = 0; v < outline->count; v++) {
    const double *seen = outline->seen[v];
    for (int axis = 0; axis < 2; axis++)
      sheared[v][axis] = self->convergence
                             ? (seen[axis] - self->origin[axis] * seen[2]) * self->convergence
                             : seen[axis] - self->origin[axis];
    sheared[v][2] = seen[2] - self->anchor;
  }
}

// An affine function of sheared coordinates, times the weight, by x, y, the screen's depth, and 1.
static void weigh(const frame *self, double function[4]) {
  function[2] -= function[3] * self->convergence;
}

// The same by x, y, s and 1.
static void level(const frame *self, double function[4]) {
  function[0] += function[2] * self->base[0];
  function[1] += function[2] * self->base[1];
  function[3] += function[2] * self->base[2];
  function[2] *= self->thickness;
}

// The triangle that looks largest is the base, so a thin cell loses nothing however it is tilted.
static void find_base(frame *self, const cr_outline *outline, const double (*sheared)[3],
                      const double (*planes)[4], int count) {
  int largest = 0;
  for (int p = 1; p < count; p++)
    largest = fabs(planes[p][2]) > fabs(planes[largest][2]) ? p : largest;
  for (int axis = 0; axis < 2; axis++)
    self->base[axis] = -planes[largest][axis] / planes[largest][2];
  double low = INFINITY, high = -INFINITY;
  for (int v = 0; v < outline->count; v++) {
    const double *point = sheared[v];
    const double height = (point[2] - self->base[0] * point[0] - self->base[1] * point[1]) /
                          (1 + point[2] * self->convergence);
    low = cr_min(low, height);
    high = cr_max(high, height);
  }
  self->base[2] = low;
  self->thickness = high - low;
}

static void write_coordinates(const frame *self, const cr_viewport *viewport, const cr_leaf *leaf,
                              const double (*corners)[3], cr_texel *record) {
  const cr_frame local = cr_projections[leaf->kind].frame(leaf, corners);
  double rows[4][4] = {[3] = {0, 0, 0, 1}};
  for (int k = 0; k < 3; k++)
    cr_cross(local.axes[(k + 1) % 3], local.axes[(k + 2) % 3], rows[k]);
  const double inverse = 1 / cr_dot(rows[0], local.axes[0]);
  for (int k = 0; k < 4; k++) {
    if (k < 3)
      rows[k][3] = -cr_dot(rows[k], local.origin);
    weigh(self, rows[k]);
    level(self, rows[k]);
    for (int i = 0; i < 4; i++)
      record[CR_RECORD_WEIGHTED + i].numbers[k] = (float)(rows[k][i] * (k < 3 ? inverse : 1));
    const double depth =
        k < 3 ? local.axes[k][2] : local.origin[2] + (self->anchor - viewport->nearest);
    record[CR_RECORD_DEPTHS].numbers[k] = (float)(depth / viewport->depth_unit);
  }
}

// Turns a plane whose inside is positive into a lower bound on s or -s. Returns the bound's size.
static double write_plane(const frame *self, double plane[4], cr_texel *texel) {
  const bool leaves = plane[2] < 0;
  const double least = 1e-16 * (fabs(plane[0]) + fabs(plane[1]) + fabs(plane[3]));
  const double factor = -1 / cr_max(fabs(plane[2]), least);
  plane[0] *= factor;
  plane[1] *= factor;
  plane[2] = plane[3] * factor;
  for (int k = 0; k < 3; k++)
    texel->numbers[k] = (float)plane[k];
  const double size =
      fabs(plane[0]) * self->extent[0] + fabs(plane[1]) * self->extent[1] + fabs(plane[2]);
  texel->words[3] =
      (leaves ? CR_PLANE_LEAVES : 0) | (size > MAX_AMPLIFICATION ? CR_PLANE_STEEP : 0);
  return size;
}

// Integers wrap round without rounding, so the shader gets back what floats lost.
static void write_low_bits(const double bound[3], double size, cr_texel *texel) {
  const double unit = size > 1 && size < 1e30 ? ldexp(1, ilogb(size) - 49) : 0;
  for (int k = 0; k < 3; k++)
    texel->words[k] = unit ? (uint32_t)llround(bound[k] / unit) : 0;
  texel->numbers[3] = (float)unit;
}

// The anchor is the farthest corner. Beside the eye s is one less the weight, and has no lower end.
static frame start_frame(const cr_viewport *viewport, const cr_outline *outline) {
  const cr_rectangle pixels = outline->pixels;
  frame self = {{pixels.x0 - cr_view_centre(viewport->view, 0),
                 pixels.y0 - cr_view_centre(viewport->view, 1)},
                outline->seen[0][2],
                .extent = {pixels.x1 - pixels.x0 + 1, pixels.y1 - pixels.y0 + 1}};
  for (int v = 1; v < outline->count; v++)
    self.anchor = cr_max(self.anchor, outline->seen[v][2]);
  self.convergence = viewport->view->converges[0] ? 1 / self.anchor : 0;
  return self;
}

int cr_record_write(const cr_viewport *viewport, const cr_leaf *leaf, const cr_outline *whole,
                    const cr_outline *outline, uint32_t place, cr_texel *record, int *plane_count) {
  frame self = start_frame(viewport, outline);
  double sheared[8][3], planes[CR_MAX_TRIANGLES + 1][4], sizes[CR_MAX_TRIANGLES + 1];
  shear(&self, outline, sheared);
  int count = cr_triangle_count(outline->count);
  for (int p = 0; p < count; p++) {
    int c[3];
    cr_triangle_corners(outline->count, outline->folds, p, c);
    cr_plane_through(sheared[c[0]], sheared[c[1]], sheared[c[2]], outline->flipped ? 1 : -1,
                     planes[p]);
    weigh(&self, planes[p]);
  }
  if (outline->near && self.convergence)
    self.thickness = self.anchor;
  else
    find_base(&self, outline, sheared, planes, count);
  if (outline->near) {
    const double near =
        cr_max(viewport->view->near, self.convergence ? NEAREST_SHARE * self.anchor : -INFINITY);
    double *plane = planes[count++];
    plane[0] = plane[1] = 0;
    plane[2] = 1;
    plane[3] = self.anchor - near;
    weigh(&self, plane);
  }

  uint32_t roles = 0;
  cr_texel *bounds = record + CR_RECORD_PLANES;
  for (int p = 0; p < count; p++) {
    level(&self, planes[p]);
    sizes[p] = write_plane(&self, planes[p], &bounds[p]);
    bounds[p].words[3] |=
        p % 2 == 0 && outline->folds >> p / 2 & CR_FOLDS_INWARDS ? CR_PLANE_EITHER : 0;
    roles |= bounds[p].words[3];
  }
  for (int p = 0; p < count && roles & CR_PLANE_STEEP; p++)
    write_low_bits(planes[p], sizes[p], &bounds[count + p]);

  record[CR_RECORD_HEAD] =
      (cr_texel){{(float)(outline->pixels.x0 - viewport->window.x0),
                  (float)(outline->pixels.y0 - viewport->window.y0),
                  (float)((leaf->negative ? -1 : 1) * self.thickness / viewport->depth_unit)}};
  record[CR_RECORD_HEAD].words[3] = place;
  if (whole != outline)
    shear(&self, whole, sheared);
  write_coordinates(&self, viewport, leaf, sheared, record);
  *plane_count = count;
  return CR_RECORD_PLANES + (roles & CR_PLANE_STEEP ? 2 : 1) * count;
}
