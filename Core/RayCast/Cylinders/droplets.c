// Hall's method: every sample of the virtual grid that satisfies the expression is projected once,
// into all views.
#include "Common/memory.h"
#include "Common/report.h"
#include "RayCast/Cylinders/splat.h"

#include <string.h>

#define SUMS_PER_SPACING 16777216.0

typedef struct {
  cr_sample_grid grid;
  cr_screen *screens;
  size_t screen_count;
  size_t stack_size; // of bricks, for the expression
  cr_loop *loop;
} sampling;

static cr_status project(const sampling *self, const cr_brick *bits, cr_droplets *droplets,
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
  for (size_t i = 0; i < self->screen_count && droplets->count; i++)
    CR_TRY(cr_droplets_splat(&self->grid, droplets, &self->screens[i], report));
  return CR_OK;
}

// Leaves the samples that satisfy the expression in the first brick of the stack.
static void evaluate(const cr_sample_grid *grid, size_t brick, cr_brick *stack) {
  const cr_cylinder_set *body = grid->body;
  const uint32_t *next = grid->chunks.items + grid->chunks.starts[brick],
                 *end = grid->chunks.items + grid->chunks.starts[brick + 1];
  size_t height = 0;
  for (size_t term = 0; term < body->expression.count; term++) {
    const cr_operation operation = body->expression.terms[term].operation;
    if (operation == CR_OPERAND) {
      cr_brick *bits = memset(&stack[height++], 0, sizeof *stack);
      for (; next < end && body->chunks[*next].operand == term; next++)
        cr_brick_add(grid, brick, &body->chunks[*next], bits);
    } else {
      cr_brick *left = &stack[--height - 1];
      for (int row = 0; row < CR_BRICK_ROWS; row++)
        left->rows[row] = cr_operation_apply(operation, left->rows[row], left[1].rows[row]);
    }
  }
}

static cr_status draw_brick(const sampling *self, size_t brick, cr_brick *stack,
                            cr_droplets *droplets, cr_report *report) {
  const cr_sample_grid *grid = &self->grid;
  evaluate(grid, brick, stack);
  if (grid->body->exclusion)
    return project(self, stack, droplets, report);
  for (size_t i = grid->chunks.starts[brick]; i < grid->chunks.starts[brick + 1]; i++) {
    cr_brick *own = memset(&stack[1], 0, sizeof *stack);
    cr_brick_add(grid, brick, &grid->body->chunks[grid->chunks.items[i]], own);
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
  cr_brick_corner(&self->grid, brick, droplets.corner);
  bool shows = false;
  for (size_t i = 0; i < self->screen_count && !shows; i++)
    shows =
        !cr_rectangle_is_empty(cr_droplets_cover(&self->grid, &droplets, self->screens[i].view));
  if (!shows)
    return CR_OK;
  cr_brick *stack = NULL;
  CR_TRY(cr_memory_allocate_aligned(
      &stack, 1,
      self->stack_size * sizeof *stack + sizeof(uint8_t[CR_BRICK_ROWS][CR_BRICK_SIDE][3]), report));
  droplets.samples = (uint8_t(*)[3])(stack + self->stack_size);
  const cr_status status = draw_brick(self, brick, stack, &droplets, report);
  free(stack);
  return status;
}

// At the body's middle, or within it if the source is that near.
static double find_pixel(const cr_cylinder_set *body, const cr_screen *screen) {
  const cr_view *view = screen->view;
  double bounds[6], pixel = INFINITY;
  cr_view_transform_bounds(view, body->bounds, bounds);
  const double depth = cr_max(fabs(bounds[4] + bounds[5]) / 2, (bounds[5] - bounds[4]) / 4);
  for (int axis = 0; axis < 2; axis++)
    pixel = cr_min(pixel, cr_norm(screen->steps[axis]) * (view->converges[axis] ? depth : 1));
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

static cr_status sample_all(sampling *self, const cr_cylinder_set *body, const cr_view *views,
                            cr_thickness_image *shadows, cr_report *report) {
  double pixel = INFINITY;
  for (size_t i = 0; i < self->screen_count; i++) {
    cr_screen *screen = &self->screens[i];
    screen->view = &views[i];
    CR_TRY(cr_view_find_steps(screen->view, screen->steps, report));
    CR_TRY(CR_ALLOCATE(screen->sums, count_pixels(screen->view), report));
    pixel = cr_min(pixel, find_pixel(body, screen));
  }
  CR_TRY(cr_sample_grid_init(&self->grid, body, pixel, report));
  for (cr_screen *screen = self->screens; screen < self->screens + self->screen_count; screen++)
    screen->unit = self->grid.spacing / cr_norm(screen->steps[2]) / SUMS_PER_SPACING;
  self->loop->total = self->grid.bricks.count;
  CR_TRY(cr_parallel_for(self->grid.bricks.count, sample_brick, self, report));
  for (size_t i = 0; i < self->screen_count; i++) {
    const cr_screen *screen = &self->screens[i];
    CR_TRY(CR_ALLOCATE(shadows[i].spans, count_pixels(screen->view), report));
    for (size_t at = 0; at < count_pixels(screen->view); at++)
      shadows[i].spans[at] = (float)cr_min((double)screen->sums[at] * screen->unit, 1e38);
  }
  return CR_OK;
}

cr_status cr_thickness_splat(const cr_cylinder_set *body, const cr_view *views, size_t count,
                             cr_thickness_image *shadows, cr_loop progress) {
  sampling self = {
      .screen_count = count, .stack_size = find_stack_size(&body->expression), .loop = &progress};
  CR_TRY(CR_ALLOCATE(self.screens, count, progress.report));
  const cr_status status = sample_all(&self, body, views, shadows, progress.report);
  for (size_t i = 0; i < count; i++)
    free(self.screens[i].sums);
  free(self.screens);
  cr_sample_grid_release(&self.grid);
  return status;
}
