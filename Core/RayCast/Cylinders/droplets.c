// Projects the samples of a brick, each as a droplet: a ball that weighs as much as a cube of the
// grid.
#include "Common/memory.h"
#include "Common/report.h"
#include "RayCast/Cylinders/sample_grid.h"

#include <string.h>

// The droplets' radius, in spacings: each overlaps its 26 neighbours.
#define CR_DROPLET_RADIUS 1.7320508075688772

typedef struct {
  uint8_t (*samples)[3]; // in the brick
  size_t count;
  double corner[3];
  int low[3], high[3]; // bound the samples
} cr_droplets;

// One view. Its sums are integers, so that the order of the bricks changes nothing.
typedef struct {
  const cr_view *view;
  double steps[3][3]; // see cr_view_find_steps
  double unit;        // the depth that a sum of one stands for
  int64_t *sums;
} accumulator;

enum { RUN = 4 }; // pixels at once; a row of the patch has room for a run from its last pixel

// In view coordinates.
static void locate(const cr_sample_grid *grid, const cr_droplets *droplets, const cr_view *view,
                   double places[3][4]) {
  double offset[3];
  cr_subtract(droplets->corner, view->origin, offset);
  for (int i = 0; i < 3; i++) {
    for (int k = 0; k < 3; k++)
      places[i][k] = cr_dot(view->rows[i], grid->steps[k]);
    places[i][3] = cr_dot(view->rows[i], offset);
  }
}

static cr_rectangle cr_droplets_cover(const cr_sample_grid *grid, const cr_droplets *droplets,
                                      const cr_view *view) {
  double places[3][4], bounds[6];
  locate(grid, droplets, view, places);
  for (int i = 0; i < 3; i++) {
    double middle = places[i][3], reach = CR_DROPLET_RADIUS * cr_norm(places[i]);
    for (int k = 0; k < 3; k++) {
      middle += places[i][k] * (droplets->high[k] + droplets->low[k]) / 2;
      reach += fabs(places[i][k]) * (droplets->high[k] - droplets->low[k]) / 2;
    }
    bounds[2 * i] = middle - reach;
    bounds[2 * i + 1] = middle + reach;
  }
  return cr_view_cover(view, bounds, (cr_rectangle){0, 0, view->size[0] - 1, view->size[1] - 1});
}

// What one brick adds to a accumulator.
typedef struct {
  const cr_view *view;
  cr_rectangle pixels;
  size_t stride;
  float *sums;
  double gram[3][3]; // of the view's steps, in droplet radii
} patch;

// A ray that passes the droplet's centre by (dx, dy) pixels has a chord of
// peak sqrt(1 - xx dx^2 - 2 xy dx dy - yy dy^2), in diameters of depth along the view's axis.
typedef struct {
  double centre[2], depth;
  float xx, xy, yy, peak;
  cr_rectangle pixels;
} footprint;

// The rays through one droplet are taken as parallel. False where it does not show.
static bool find_footprint(const patch *self, const double place[3], footprint *ellipse) {
  const cr_view *view = self->view;
  if (!(place[2] > view->near))
    return false;
  double ray[3] = {0, 0, 1}, scales[2] = {1, 1};
  const double inverse_depth = 1 / place[2];
  for (int axis = 0; axis < 2; axis++) {
    ellipse->centre[axis] = place[axis];
    if (view->converges[axis]) {
      ellipse->centre[axis] = ray[axis] = place[axis] * inverse_depth;
      scales[axis] = place[2];
    }
    ellipse->centre[axis] += view->centre[axis];
  }
  const double along[3] = {cr_dot(self->gram[0], ray), cr_dot(self->gram[1], ray),
                           cr_dot(self->gram[2], ray)};
  const double inverse = 1 / cr_dot(along, ray);
  const double xx = (self->gram[0][0] - along[0] * along[0] * inverse) * scales[0] * scales[0];
  const double xy = (self->gram[0][1] - along[0] * along[1] * inverse) * scales[0] * scales[1];
  const double yy = (self->gram[1][1] - along[1] * along[1] * inverse) * scales[1] * scales[1];
  const double area = 1 / (xx * yy - xy * xy), reach[2] = {sqrt(yy * area), sqrt(xx * area)};
  const double x0 = cr_max(ellipse->centre[0] - reach[0], self->pixels.x0),
               x1 = cr_min(ellipse->centre[0] + reach[0], self->pixels.x1),
               y0 = cr_max(ellipse->centre[1] - reach[1], self->pixels.y0),
               y1 = cr_min(ellipse->centre[1] + reach[1], self->pixels.y1);
  if (!(area > 0 && x0 <= x1 && y0 <= y1 && xx + yy < 1e30 && reach[0] + reach[1] < 1e15))
    return false;
  ellipse->pixels =
      (cr_rectangle){(int)x0 + ((int)x0 < x0), (int)y0 + ((int)y0 < y0), (int)x1, (int)y1};
  ellipse->depth = place[2];
  ellipse->xx = (float)xx;
  ellipse->xy = (float)xy;
  ellipse->yy = (float)yy;
  ellipse->peak = (float)sqrt(self->gram[2][2] * inverse);
  return true;
}

// Whether the ray reaches the droplet's centre.
static bool reaches(const cr_view *view, int x, int y, double depth) {
  const size_t pixel = (size_t)y * (size_t)view->size[0] + (size_t)x;
  return x < view->size[0] && depth < view->far[pixel] &&
         (!view->starts || depth >= view->starts[pixel]);
}

static void add_footprint(const patch *self, const footprint *ellipse) {
  const cr_rectangle pixels = ellipse->pixels;
  for (int y = pixels.y0; y <= pixels.y1; y++) {
    const float dy = (float)(y - ellipse->centre[1]);
    const float rest = 1 - ellipse->yy * dy * dy, slope = 2 * ellipse->xy * dy;
    float *sums = self->sums + (size_t)(y - self->pixels.y0) * self->stride +
                  (size_t)(pixels.x0 - self->pixels.x0);
    for (int x = pixels.x0; x <= pixels.x1; x += RUN, sums += RUN) {
      const float first = (float)(x - ellipse->centre[0]);
      float chords[RUN];
#pragma omp simd
      for (int i = 0; i < RUN; i++) {
        const float dx = first + (float)i, square = rest - dx * (slope + ellipse->xx * dx);
        chords[i] = ellipse->peak * sqrtf((square + fabsf(square)) / 2);
      }
      if (self->view->far) {
        for (int i = 0; i < RUN; i++)
          sums[i] += reaches(self->view, x + i, y, ellipse->depth) ? chords[i] : 0;
      } else {
#pragma omp simd
        for (int i = 0; i < RUN; i++)
          sums[i] += chords[i];
      }
    }
  }
}

static cr_status cr_droplets_splat(const cr_sample_grid *grid, const cr_droplets *droplets,
                                   const accumulator *target, cr_report *report) {
  patch self = {target->view, cr_droplets_cover(grid, droplets, target->view)};
  const cr_rectangle pixels = self.pixels;
  if (cr_rectangle_is_empty(pixels))
    return CR_OK;
  self.stride = (size_t)(pixels.x1 - pixels.x0) + RUN;
  CR_TRY(CR_ALLOCATE(self.sums, self.stride * ((size_t)(pixels.y1 - pixels.y0) + 1), report));
  const double radius = CR_DROPLET_RADIUS * grid->spacing;
  for (int i = 0; i < 3; i++)
    for (int k = 0; k < 3; k++)
      self.gram[i][k] = cr_dot(target->steps[i], target->steps[k]) / (radius * radius);
  double places[3][4];
  locate(grid, droplets, self.view, places);
  for (size_t n = 0; n < droplets->count; n++) {
    const uint8_t *sample = droplets->samples[n];
    const double index[3] = {sample[0], sample[1], sample[2]};
    const double place[3] = {cr_plane_value(places[0], index), cr_plane_value(places[1], index),
                             cr_plane_value(places[2], index)};
    footprint ellipse;
    if (find_footprint(&self, place, &ellipse))
      add_footprint(&self, &ellipse);
  }
  const double weight = 3 / (4 * M_PI * pow(CR_DROPLET_RADIUS, 3));
  const double factor = weight * 2 * radius / cr_norm(target->steps[2]) / target->unit;
  for (int y = pixels.y0; y <= pixels.y1; y++) {
    const float *sums = self.sums + (size_t)(y - pixels.y0) * self.stride;
    int64_t *row = target->sums + (size_t)y * (size_t)self.view->size[0];
    for (int x = pixels.x0; x <= pixels.x1; x++, sums++)
      if (*sums > 0) {
#pragma omp atomic
        row[x] += (int64_t)cr_min(*sums * factor, 1e15);
      }
  }
  free(self.sums);
  return CR_OK;
}

// Hall's method: every sample of the virtual grid that satisfies the expression is projected once,
// into all views.

#define SUMS_PER_SPACING 16777216.0

typedef struct {
  cr_sample_grid grid;
  accumulator *targets;
  size_t target_count;
  size_t stack_size; // of bricks, for the expression
  cr_loop *loop;
} sampling;

static cr_status project(const sampling *self, const cr_sample_brick *bits, cr_droplets *droplets,
                         cr_report *report) {
  droplets->count = 0;
  for (int k = 0; k < 3; k++) {
    droplets->low[k] = CR_BRICK_SIDE;
    droplets->high[k] = 0;
  }
  for (int row = 0; row < CR_BRICK_ROWS; row++)
    for (uint32_t rest = bits->rows[row]; rest; rest &= rest - 1) {
      const int sample[3] = {__builtin_ctz(rest), row % CR_BRICK_SIDE, row / CR_BRICK_SIDE};
      for (int k = 0; k < 3; k++) {
        droplets->samples[droplets->count][k] = (uint8_t)sample[k];
        droplets->low[k] = sample[k] < droplets->low[k] ? sample[k] : droplets->low[k];
        droplets->high[k] = sample[k] > droplets->high[k] ? sample[k] : droplets->high[k];
      }
      droplets->count++;
    }
  for (size_t i = 0; i < self->target_count && droplets->count; i++)
    CR_TRY(cr_droplets_splat(&self->grid, droplets, &self->targets[i], report));
  return CR_OK;
}

// Leaves the samples that satisfy the expression in the first brick of the stack.
static void evaluate(const cr_sample_grid *grid, size_t brick, cr_sample_brick *stack) {
  const cr_cylinder_set *set = grid->set;
  const uint32_t *next = grid->frusta.items + grid->frusta.starts[brick],
                 *end = grid->frusta.items + grid->frusta.starts[brick + 1];
  size_t height = 0;
  for (size_t term = 0; term < set->expression.count; term++) {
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
}

static cr_status draw_brick(const sampling *self, size_t brick, cr_sample_brick *stack,
                            cr_droplets *droplets, cr_report *report) {
  const cr_sample_grid *grid = &self->grid;
  evaluate(grid, brick, stack);
  if (grid->set->exclusion)
    return project(self, stack, droplets, report);
  for (size_t i = grid->frusta.starts[brick]; i < grid->frusta.starts[brick + 1]; i++) {
    cr_sample_brick *own = memset(&stack[1], 0, sizeof *stack);
    cr_sample_grid_mark(grid, brick, &grid->set->frusta[grid->frusta.items[i]], own);
    for (int row = 0; row < CR_BRICK_ROWS; row++)
      own->rows[row] &= stack->rows[row];
    CR_TRY(project(self, own, droplets, report));
  }
  return CR_OK;
}

static cr_status sample_brick(const void *context, size_t brick, cr_report *report) {
  const sampling *self = context;
  if (!cr_loop_continues(self->loop, brick))
    return CR_CANCELLED;
  cr_droplets droplets = {.high = {CR_BRICK_SIDE - 1, CR_BRICK_SIDE - 1, CR_BRICK_SIDE - 1}};
  cr_sample_grid_locate(&self->grid, brick, droplets.corner);
  bool shows = false;
  for (size_t i = 0; i < self->target_count && !shows; i++)
    shows =
        !cr_rectangle_is_empty(cr_droplets_cover(&self->grid, &droplets, self->targets[i].view));
  if (!shows)
    return CR_OK;
  cr_sample_brick *stack = NULL;
  CR_TRY(cr_memory_allocate_aligned(
      &stack, 1,
      self->stack_size * sizeof *stack + sizeof(uint8_t[CR_BRICK_ROWS][CR_BRICK_SIDE][3]), report));
  droplets.samples = (uint8_t(*)[3])(stack + self->stack_size);
  const cr_status status = draw_brick(self, brick, stack, &droplets, report);
  free(stack);
  return status;
}

// At the set's middle, or within it if the source is that near.
static double find_pixel(const cr_cylinder_set *set, const accumulator *target) {
  const cr_view *view = target->view;
  double bounds[6], pixel = INFINITY;
  cr_view_transform_bounds(view, set->bounds, bounds);
  const double depth = cr_max(fabs(bounds[4] + bounds[5]) / 2, (bounds[5] - bounds[4]) / 4);
  for (int axis = 0; axis < 2; axis++)
    pixel = cr_min(pixel, cr_norm(target->steps[axis]) * (view->converges[axis] ? depth : 1));
  return pixel;
}

static size_t find_stack_size(const cr_expression *expression) {
  size_t height = 0, size = 2;
  for (size_t term = 0; term < expression->count; term++) {
    height = expression->terms[term].operation == CR_OPERAND ? height + 1 : height - 1;
    size = height > size ? height : size;
  }
  return size;
}

static size_t count_pixels(const cr_view *view) {
  return (size_t)view->size[0] * (size_t)view->size[1];
}

static cr_status sample_all(sampling *self, const cr_cylinder_set *set, const cr_view *views,
                            cr_thickness_image *images, cr_report *report) {
  double pixel = INFINITY;
  for (size_t i = 0; i < self->target_count; i++) {
    accumulator *target = &self->targets[i];
    target->view = &views[i];
    CR_TRY(cr_view_find_steps(target->view, target->steps, report));
    CR_TRY(CR_ALLOCATE(target->sums, count_pixels(target->view), report));
    pixel = cr_min(pixel, find_pixel(set, target));
  }
  CR_TRY(cr_sample_grid_init(&self->grid, set, pixel, report));
  for (accumulator *target = self->targets; target < self->targets + self->target_count; target++)
    target->unit = self->grid.spacing / cr_norm(target->steps[2]) / SUMS_PER_SPACING;
  self->loop->total = self->grid.bricks.count;
  CR_TRY(cr_parallel_for(self->grid.bricks.count, sample_brick, self, report));
  for (size_t i = 0; i < self->target_count; i++) {
    const accumulator *target = &self->targets[i];
    CR_TRY(CR_ALLOCATE(images[i].spans, count_pixels(target->view), report));
    for (size_t at = 0; at < count_pixels(target->view); at++)
      images[i].spans[at] = (float)cr_min((double)target->sums[at] * target->unit, 1e38);
  }
  return CR_OK;
}

cr_status cr_thickness_splat(const cr_cylinder_set *set, const cr_view *views, size_t count,
                             cr_thickness_image *images, cr_loop progress) {
  sampling self = {
      .target_count = count, .stack_size = find_stack_size(&set->expression), .loop = &progress};
  CR_TRY(CR_ALLOCATE(self.targets, count, progress.report));
  const cr_status status = sample_all(&self, set, views, images, progress.report);
  for (size_t i = 0; i < count; i++)
    free(self.targets[i].sums);
  free(self.targets);
  cr_sample_grid_release(&self.grid);
  return status;
}
