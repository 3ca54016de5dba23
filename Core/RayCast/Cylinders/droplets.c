// Hall's method (section 3.3): each sample of the grid that satisfies the expression is splatted
// once into every view, as a droplet. That is a ball; unlike Hall's, it weighs as much as a cube of
// the grid, or overlapping droplets would count their matter several times.
#include "RayCast/Cylinders/sample_grid.h"
#include "RayCast/Cylinders/thickness.h"

#include <string.h>

// Hall's choice, in spacings: the root of 3, with which a droplet overlaps its 26 neighbours.
#define DROPLET_RADIUS 1.7320508075688772
// The sums are in fixed point, so that the order of the bricks changes nothing.
#define SUMS_PER_SPACING 16777216.0
enum { RUN = 4 }; // pixels at once; a row of a patch has room for a run from its last pixel

// The sums of one view, which all threads share.
typedef struct {
  const cr_view *view;
  double steps[3][3]; // see cr_view_find_steps
  double gram[3][3];  // their products, in droplet radii
  double unit;        // the depth that a sum of one stands for
  int64_t *sums;
} accumulator;

// The sums of one brick in one view.
typedef struct {
  const accumulator *target;
  double to_view[3][4]; // from a sample's place in the brick
  cr_rectangle pixels;
  size_t stride;
  float *sums;
} patch;

typedef struct {
  cr_sample_grid grid;
  accumulator *targets;
  size_t view_count;
  cr_loop *loop;
} splatter;

// Of the pixels that the brick's droplets within `box` may reach. It has no sums yet.
static patch find_patch(const cr_sample_grid *grid, size_t brick, const double box[6],
                        const accumulator *target) {
  const cr_view *view = target->view;
  patch found = {target};
  double offset[3], bounds[6];
  cr_sample_grid_locate(grid, brick, offset);
  cr_subtract(offset, view->origin, offset);
  for (int i = 0; i < 3; i++) {
    double *row = found.to_view[i], middle = row[3] = cr_dot(view->rows[i], offset), reach = 0;
    for (int k = 0; k < 3; k++) {
      row[k] = cr_dot(view->rows[i], grid->steps[k]);
      middle += row[k] * (box[2 * k + 1] + box[2 * k]) / 2;
      reach += fabs(row[k]) * (box[2 * k + 1] - box[2 * k]) / 2;
    }
    bounds[2 * i] = middle - reach - DROPLET_RADIUS * cr_norm(row);
    bounds[2 * i + 1] = middle + reach + DROPLET_RADIUS * cr_norm(row);
  }
  found.pixels =
      cr_view_cover(view, bounds, (cr_rectangle){0, 0, view->size[0] - 1, view->size[1] - 1});
  return found;
}

// Whether the ray of a pixel reaches a depth.
static bool reaches(const cr_view *view, int x, int y, double depth) {
  const size_t pixel = (size_t)y * (size_t)view->size[0] + (size_t)x;
  return x < view->size[0] && depth < view->far[pixel] &&
         (!view->starts || depth >= view->starts[pixel]);
}

// A ray that passes a droplet's centre at a distance b has the chord 2 sqrt(radius^2 - b^2); Hall
// prints a plus. For a ray (dx, dy) pixels from the centre, in diameters of depth along the view's
// axis, that is peak sqrt(1 - xx dx^2 - 2 xy dx dy - yy dy^2).
typedef struct {
  double centre[2], depth;
  float xx, xy, yy, peak;
  cr_rectangle pixels;
} footprint;

static void add_footprint(const patch *self, footprint print) {
  const cr_view *view = self->target->view;
  for (int y = print.pixels.y0; y <= print.pixels.y1; y++) {
    const float dy = (float)(y - print.centre[1]);
    const float rest = 1 - print.yy * dy * dy, slope = 2 * print.xy * dy;
    float *sums = self->sums + (size_t)(y - self->pixels.y0) * self->stride +
                  (size_t)(print.pixels.x0 - self->pixels.x0);
    for (int x = print.pixels.x0; x <= print.pixels.x1; x += RUN, sums += RUN) {
      const float first = (float)(x - print.centre[0]);
      float chords[RUN];
#pragma omp simd
      for (int i = 0; i < RUN; i++) {
        const float dx = first + (float)i, square = rest - dx * (slope + print.xx * dx);
        chords[i] = print.peak * sqrtf((square + fabsf(square)) / 2);
      }
      if (view->far) {
        for (int i = 0; i < RUN; i++)
          sums[i] += reaches(view, x + i, y, print.depth) ? chords[i] : 0;
      } else {
#pragma omp simd
        for (int i = 0; i < RUN; i++)
          sums[i] += chords[i];
      }
    }
  }
}

// The rays through one droplet are taken as parallel.
static void add_droplet(const patch *self, const double sample[3]) {
  const cr_view *view = self->target->view;
  const double(*gram)[3] = self->target->gram, depth = cr_plane_value(self->to_view[2], sample);
  if (!(depth > view->near))
    return;
  double centre[2], ray[3] = {0, 0, 1}, scales[2] = {1, 1};
  const double inverse_depth = 1 / depth;
  for (int axis = 0; axis < 2; axis++) {
    centre[axis] = cr_plane_value(self->to_view[axis], sample);
    if (view->converges[axis]) {
      ray[axis] = centre[axis] *= inverse_depth;
      scales[axis] = depth;
    }
    centre[axis] += view->centre[axis];
  }
  const double along[3] = {cr_dot(gram[0], ray), cr_dot(gram[1], ray), cr_dot(gram[2], ray)};
  const double inverse = 1 / cr_dot(along, ray);
  const double xx = (gram[0][0] - along[0] * along[0] * inverse) * scales[0] * scales[0];
  const double xy = (gram[0][1] - along[0] * along[1] * inverse) * scales[0] * scales[1];
  const double yy = (gram[1][1] - along[1] * along[1] * inverse) * scales[1] * scales[1];
  const double area = 1 / (xx * yy - xy * xy), reach[2] = {sqrt(yy * area), sqrt(xx * area)};
  const double x0 = cr_max(centre[0] - reach[0], self->pixels.x0),
               x1 = cr_min(centre[0] + reach[0], self->pixels.x1),
               y0 = cr_max(centre[1] - reach[1], self->pixels.y0),
               y1 = cr_min(centre[1] + reach[1], self->pixels.y1);
  if (!(area > 0 && x0 <= x1 && y0 <= y1 && xx + yy < 1e30 && reach[0] + reach[1] < 1e15))
    return;
  const cr_rectangle pixels = {(int)x0 + ((int)x0 < x0), (int)y0 + ((int)y0 < y0), (int)x1,
                               (int)y1};
  add_footprint(self, (footprint){{centre[0], centre[1]},
                                  .depth = depth,
                                  (float)xx,
                                  (float)xy,
                                  (float)yy,
                                  (float)sqrt(gram[2][2] * inverse),
                                  pixels});
}

// `box` bounds the samples whose bits are set.
static cr_status fill_patch(patch self, const cr_sample_brick *bits, const double box[6],
                            cr_report *report) {
  const cr_rectangle pixels = self.pixels;
  if (cr_rectangle_is_empty(pixels))
    return CR_OK;
  self.stride = (size_t)(pixels.x1 - pixels.x0) + RUN;
  CR_TRY(CR_ALLOCATE(self.sums, self.stride * ((size_t)(pixels.y1 - pixels.y0) + 1), report));
  for (int k = (int)box[4]; k <= (int)box[5]; k++)
    for (int j = (int)box[2]; j <= (int)box[3]; j++)
      for (uint32_t rest = bits->rows[j + k * CR_BRICK_SIDE]; rest; rest &= rest - 1)
        add_droplet(&self, (double[3]){__builtin_ctz(rest), j, k});
  // A diameter, times a cube's volume over a droplet's.
  const double factor = SUMS_PER_SPACING * 3 / (2 * M_PI * DROPLET_RADIUS * DROPLET_RADIUS);
  for (int y = pixels.y0; y <= pixels.y1; y++) {
    const float *sums = self.sums + (size_t)(y - pixels.y0) * self.stride;
    int64_t *row = self.target->sums + (size_t)y * (size_t)self.target->view->size[0];
    for (int x = pixels.x0; x <= pixels.x1; x++, sums++)
      if (*sums > 0) {
#pragma omp atomic
        row[x] += (int64_t)cr_min(*sums * factor, 1e15);
      }
  }
  free(self.sums);
  return CR_OK;
}

static cr_status splat(const splatter *self, size_t brick, const cr_sample_brick *bits,
                       cr_report *report) {
  double box[6];
  cr_bounds_clear(box);
  for (int k = 0; k < CR_BRICK_SIDE; k++)
    for (int j = 0; j < CR_BRICK_SIDE; j++) {
      const uint32_t row = bits->rows[j + k * CR_BRICK_SIDE];
      if (row)
        cr_bounds_merge(box, (double[6]){__builtin_ctz(row), 31 - __builtin_clz(row), j, j, k, k});
    }
  for (size_t i = 0; i < self->view_count && box[0] <= box[1]; i++)
    CR_TRY(fill_patch(find_patch(&self->grid, brick, box, &self->targets[i]), bits, box, report));
  return CR_OK;
}

// Evaluates the expression for all samples at once, on a stack of bricks, and splats the result.
static cr_status sample(const splatter *self, size_t brick, cr_sample_brick *stack,
                        cr_report *report) {
  const cr_sample_grid *grid = &self->grid;
  const cr_cylinder_set *set = grid->set;
  const uint32_t *first = grid->frusta.items + grid->frusta.starts[brick], *next = first,
                 *end = grid->frusta.items + grid->frusta.starts[brick + 1];
  for (size_t term = 0, height = 0; term < set->expression.count; term++) {
    const cr_operation operation = set->expression.terms[term].operation;
    if (operation == CR_OPERAND) {
      cr_sample_brick *bits = memset(&stack[height++], 0, sizeof *stack);
      for (; next < end && set->frusta[*next].operand == term; next++)
        cr_sample_grid_mark(grid, brick, &set->frusta[*next], bits);
    } else {
      cr_sample_brick *left = &stack[--height - 1];
      for (int row = 0; row < CR_BRICK_ROWS; row++)
        left->rows[row] = cr_operation_apply(operation, left->rows[row], left[1].rows[row]);
    }
  }
  if (set->exclusion)
    return splat(self, brick, stack, report);
  for (next = first; next < end; next++) {
    cr_sample_brick *own = memset(&stack[1], 0, sizeof *stack);
    cr_sample_grid_mark(grid, brick, &set->frusta[*next], own);
    for (int row = 0; row < CR_BRICK_ROWS; row++)
      own->rows[row] &= stack->rows[row];
    CR_TRY(splat(self, brick, own, report));
  }
  return CR_OK;
}

static cr_status draw_brick(const void *context, size_t brick, cr_report *report) {
  static const double whole[6] = {0, CR_BRICK_SIDE - 1, 0, CR_BRICK_SIDE - 1, 0, CR_BRICK_SIDE - 1};
  const splatter *self = context;
  if (!cr_loop_continues(self->loop, brick))
    return CR_CANCELLED;
  bool shows = false;
  for (size_t i = 0; i < self->view_count && !shows; i++)
    shows = !cr_rectangle_is_empty(find_patch(&self->grid, brick, whole, &self->targets[i]).pixels);
  if (!shows)
    return CR_OK;
  cr_sample_brick *stack = NULL;
  const size_t operands = self->grid.set->expression.count / 2 + 1;
  CR_TRY(cr_memory_allocate_aligned(&stack, operands + 1, sizeof *stack, report));
  const cr_status status = sample(self, brick, stack, report);
  free(stack);
  return status;
}

static cr_status draw_all(splatter *self, const cr_cylinder_set *set, const cr_view *views,
                          cr_thickness_image *images, cr_report *report) {
  // The smallest pixel: at the set's middle, or within it if the source is that near.
  double pixel = INFINITY, bounds[6];
  const cr_view *view = views;
  accumulator *const end = self->targets + self->view_count;
  for (accumulator *target = self->targets; target < end; target++, view++) {
    target->view = view;
    CR_TRY(cr_view_find_steps(view, target->steps, report));
    CR_TRY(CR_ALLOCATE(target->sums, (size_t)view->size[0] * (size_t)view->size[1], report));
    cr_view_transform_bounds(view, set->bounds, bounds);
    const double depth = cr_max(fabs(bounds[4] + bounds[5]) / 2, (bounds[5] - bounds[4]) / 4);
    for (int axis = 0; axis < 2; axis++)
      pixel = cr_min(pixel, cr_norm(target->steps[axis]) * (view->converges[axis] ? depth : 1));
  }
  CR_TRY(cr_sample_grid_init(&self->grid, set, pixel, report));
  const double radius = DROPLET_RADIUS * self->grid.spacing;
  for (accumulator *target = self->targets; target < end; target++) {
    target->unit = self->grid.spacing / cr_norm(target->steps[2]) / SUMS_PER_SPACING;
    for (int i = 0; i < 3; i++)
      for (int k = 0; k < 3; k++)
        target->gram[i][k] = cr_dot(target->steps[i], target->steps[k]) / (radius * radius);
  }
  self->loop->total = self->grid.bricks.count;
  CR_TRY(cr_parallel_for(self->grid.bricks.count, draw_brick, self, report));
  for (const accumulator *target = self->targets; target < end; target++, images++) {
    const size_t pixels = (size_t)target->view->size[0] * (size_t)target->view->size[1];
    CR_TRY(CR_ALLOCATE(images->spans, pixels, report));
    for (size_t at = 0; at < pixels; at++)
      images->spans[at] = (float)cr_min((double)target->sums[at] * target->unit, 1e38);
  }
  return CR_OK;
}

cr_status cr_thickness_splat(const cr_cylinder_set *set, const cr_view *views, size_t count,
                             cr_thickness_image *images, cr_loop progress) {
  splatter self = {.view_count = count, .loop = &progress};
  CR_TRY(CR_ALLOCATE(self.targets, count, progress.report));
  const cr_status status = draw_all(&self, set, views, images, progress.report);
  for (size_t i = 0; i < count; i++)
    free(self.targets[i].sums);
  free(self.targets);
  cr_sample_grid_release(&self.grid);
  return status;
}
