#include "RayCast/Cylinders/splat.h"

#include "Common/memory.h"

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

cr_rectangle cr_droplets_cover(const cr_sample_grid *grid, const cr_droplets *droplets,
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

// What one brick adds to a screen.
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
static bool find_footprint(const patch *self, const double place[3], footprint *print) {
  const cr_view *view = self->view;
  if (!(place[2] > view->near))
    return false;
  double ray[3] = {0, 0, 1}, scales[2] = {1, 1};
  const double inverse_depth = 1 / place[2];
  for (int axis = 0; axis < 2; axis++) {
    print->centre[axis] = place[axis];
    if (view->converges[axis]) {
      print->centre[axis] = ray[axis] = place[axis] * inverse_depth;
      scales[axis] = place[2];
    }
    print->centre[axis] += view->centre[axis];
  }
  const double along[3] = {cr_dot(self->gram[0], ray), cr_dot(self->gram[1], ray),
                           cr_dot(self->gram[2], ray)};
  const double inverse = 1 / cr_dot(along, ray);
  const double xx = (self->gram[0][0] - along[0] * along[0] * inverse) * scales[0] * scales[0];
  const double xy = (self->gram[0][1] - along[0] * along[1] * inverse) * scales[0] * scales[1];
  const double yy = (self->gram[1][1] - along[1] * along[1] * inverse) * scales[1] * scales[1];
  const double area = 1 / (xx * yy - xy * xy), reach[2] = {sqrt(yy * area), sqrt(xx * area)};
  const double x0 = cr_max(print->centre[0] - reach[0], self->pixels.x0),
               x1 = cr_min(print->centre[0] + reach[0], self->pixels.x1),
               y0 = cr_max(print->centre[1] - reach[1], self->pixels.y0),
               y1 = cr_min(print->centre[1] + reach[1], self->pixels.y1);
  if (!(area > 0 && x0 <= x1 && y0 <= y1 && xx + yy < 1e30 && reach[0] + reach[1] < 1e15))
    return false;
  print->pixels =
      (cr_rectangle){(int)x0 + ((int)x0 < x0), (int)y0 + ((int)y0 < y0), (int)x1, (int)y1};
  print->depth = place[2];
  print->xx = (float)xx;
  print->xy = (float)xy;
  print->yy = (float)yy;
  print->peak = (float)sqrt(self->gram[2][2] * inverse);
  return true;
}

// Whether the ray reaches the droplet's centre.
static bool reaches(const cr_view *view, int x, int y, double depth) {
  const size_t pixel = (size_t)y * (size_t)view->size[0] + (size_t)x;
  return x < view->size[0] && depth < view->far[pixel] &&
         (!view->starts || depth >= view->starts[pixel]);
}

static void add_footprint(const patch *self, const footprint *print) {
  const cr_rectangle pixels = print->pixels;
  for (int y = pixels.y0; y <= pixels.y1; y++) {
    const float dy = (float)(y - print->centre[1]);
    const float rest = 1 - print->yy * dy * dy, slope = 2 * print->xy * dy;
    float *sums = self->sums + (size_t)(y - self->pixels.y0) * self->stride +
                  (size_t)(pixels.x0 - self->pixels.x0);
    for (int x = pixels.x0; x <= pixels.x1; x += RUN, sums += RUN) {
      const float first = (float)(x - print->centre[0]);
      float chords[RUN];
#pragma omp simd
      for (int i = 0; i < RUN; i++) {
        const float dx = first + (float)i, square = rest - dx * (slope + print->xx * dx);
        chords[i] = print->peak * sqrtf((square + fabsf(square)) / 2);
      }
      if (self->view->far) {
        for (int i = 0; i < RUN; i++)
          sums[i] += reaches(self->view, x + i, y, print->depth) ? chords[i] : 0;
      } else {
#pragma omp simd
        for (int i = 0; i < RUN; i++)
          sums[i] += chords[i];
      }
    }
  }
}

cr_status cr_droplets_splat(const cr_sample_grid *grid, const cr_droplets *droplets,
                            const cr_screen *screen, cr_report *report) {
  patch self = {screen->view, cr_droplets_cover(grid, droplets, screen->view)};
  const cr_rectangle pixels = self.pixels;
  if (cr_rectangle_is_empty(pixels))
    return CR_OK;
  self.stride = (size_t)(pixels.x1 - pixels.x0) + RUN;
  CR_TRY(CR_ALLOCATE(self.sums, self.stride * ((size_t)(pixels.y1 - pixels.y0) + 1), report));
  const double radius = CR_DROPLET_RADIUS * grid->spacing;
  for (int i = 0; i < 3; i++)
    for (int k = 0; k < 3; k++)
      self.gram[i][k] = cr_dot(screen->steps[i], screen->steps[k]) / (radius * radius);
  double places[3][4];
  locate(grid, droplets, self.view, places);
  for (size_t n = 0; n < droplets->count; n++) {
    const uint8_t *sample = droplets->samples[n];
    const double index[3] = {sample[0], sample[1], sample[2]};
    const double place[3] = {cr_plane_value(places[0], index), cr_plane_value(places[1], index),
                             cr_plane_value(places[2], index)};
    footprint print;
    if (find_footprint(&self, place, &print))
      add_footprint(&self, &print);
  }
  const double weight = 3 / (4 * M_PI * pow(CR_DROPLET_RADIUS, 3));
  const double factor = weight * 2 * radius / cr_norm(screen->steps[2]) / screen->unit;
  for (int y = pixels.y0; y <= pixels.y1; y++) {
    const float *sums = self.sums + (size_t)(y - pixels.y0) * self.stride;
    int64_t *target = screen->sums + (size_t)y * (size_t)self.view->size[0];
    for (int x = pixels.x0; x <= pixels.x1; x++, sums++)
      if (*sums > 0) {
#pragma omp atomic
        target[x] += (int64_t)cr_min(*sums * factor, 1e15);
      }
  }
  free(self.sums);
  return CR_OK;
}
