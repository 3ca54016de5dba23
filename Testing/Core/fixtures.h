// Meshes and checks that the core's tests share.
#ifndef CR_TESTING_FIXTURES_H
#define CR_TESTING_FIXTURES_H

#include "Common/datasets.h"
#include "Common/vector.h"
#include "cellray/radiograph.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#define TEST(name) static void name(void **state __attribute__((unused)))
#define COUNT(array) (sizeof(array) / sizeof *(array))

#define assert_near(actual, expected, tolerance)                                                   \
  do {                                                                                             \
    const double actual_ = (actual), expected_ = (expected);                                       \
    if (!(fabs(actual_ - expected_) <= (tolerance)))                                               \
      fail_msg("%s is %.12g, not %.12g", #actual, actual_, expected_);                             \
  } while (0)

#define assert_ok(call) assert_int_equal(call, CR_OK)

// The call must use a cr_report named `report`.
#define assert_refused(call, status, words)                                                        \
  do {                                                                                             \
    cr_report report = {0};                                                                        \
    assert_int_equal(call, status);                                                                \
    if (!strstr(report.message, words))                                                            \
      fail_msg("'%s' does not say '%s'", report.message, words);                                   \
  } while (0)

static const char *const vector_paths[] = {VECTOR_PATHS}; // of 4, 8 and 16 lanes

// CELLRAY_SIMD is only a cap, so this checks that the kernels do not fall back.
static inline void use_vector_path(size_t number) {
  setenv("CELLRAY_SIMD", vector_paths[number], 1);
  assert_string_equal(cr_vector_path(), vector_paths[number]);
}

// From 0 to 1.
static inline double random_number(uint64_t *seed) {
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return (double)(*seed >> 11) / 9007199254740992.0;
}

enum { CUBE_SIDE = 4, CUBE_POINTS = 125, CUBE_VOXELS = 64, CUBE_TETRAHEDRA = 6 * CUBE_VOXELS };

// The unit cube as tetrahedra and as an image, with the field 1 + x + 2 y + 3 z.
typedef struct {
  double points[CUBE_POINTS][3], values[CUBE_POINTS];
  int32_t ids[4 * CUBE_TETRAHEDRA], offsets[CUBE_TETRAHEDRA + 1];
  uint8_t types[CUBE_TETRAHEDRA];
  cr_mesh mesh;
  cr_grid grid;
  cr_field field;
} cube;

static inline double cube_field(const double point[3]) {
  return 1 + point[0] + 2 * point[1] + 3 * point[2];
}

static inline int cube_first_corner(int voxel) {
  return voxel % 4 + voxel / 4 % 4 * 5 + voxel / 16 * 25;
}

static inline void cube_init(cube *self) {
  static const int strides[3] = {1, 5, 25};
  for (int id = 0; id < CUBE_POINTS; id++) {
    for (int k = 0; k < 3; k++)
      self->points[id][k] = (double)(id / strides[k] % 5) / CUBE_SIDE;
    self->values[id] = cube_field(self->points[id]);
  }
  for (int cell = 0; cell < CUBE_TETRAHEDRA; cell++) {
    for (int v = 0, id = cube_first_corner(cell / 6); v < 4; v++) {
      self->ids[4 * cell + v] = id;
      id += strides[(cell + v * (1 + cell % 6 / 3)) % 3];
    }
    self->offsets[cell + 1] = 4 * (cell + 1);
    self->types[cell] = CR_TETRA;
  }
  self->offsets[0] = 0;
  self->mesh = (cr_mesh){{self->points, CR_FLOAT64, CUBE_POINTS, 3},
                         {self->offsets, CR_INT32, CUBE_TETRAHEDRA + 1, 1},
                         {self->ids, CR_INT32, COUNT(self->ids), 1},
                         self->types,
                         CUBE_TETRAHEDRA};
  self->grid = (cr_grid){{5, 5, 5}, {0}, {{0.25}, {0, 0.25}, {0, 0, 0.25}}};
  self->field = (cr_field){{self->values, CR_FLOAT64, CUBE_POINTS, 1}};
}

static inline cr_scene *make_scene(cr_part part) {
  cr_scene *scene = NULL;
  cr_report report = {0};
  if (cr_scene_create(&scene, &part, 1, CR_DEFAULT_TOLERANCE, &report) != CR_OK)
    fail_msg("%s", report.message);
  return scene;
}

// More than one tile, and no whole number of blocks.
enum { WIDTH = 71, HEIGHT = 67, PIXELS = WIDTH * HEIGHT };

static inline cr_beam random_beam(uint64_t *seed, cr_projection projection) {
  cr_beam beam = {projection, .up = {0, 0, 1}, .detector_size = {2, 2},
                  .resolution = {WIDTH, HEIGHT}};
  for (int k = 0; k < 3; k++) {
    beam.isocenter[k] = random_number(seed);
    beam.direction[k] = random_number(seed) - 0.5;
  }
  beam.source_to_isocenter = beam.source_to_detector = 0.1 + 3 * random_number(seed);
  return beam;
}

static inline void take(const cr_scene *scene, const cr_beam *beam, cr_radiograph images) {
  cr_view view;
  assert_ok(cr_view_from_beam(&view, beam, NULL));
  assert_ok(cr_radiograph_take(scene, &view, (cr_exposure){1, 0}, &images, NULL));
}

// Where a pixel's ray enters and leaves the unit cube; returns the length between.
static inline double cross_unit_cube(const cr_beam *beam, int pixel, double ends[2][3]) {
  double ahead[3], right[3], up[3], start[3], along[3] = {0};
  memcpy(ahead, beam->direction, sizeof ahead);
  cr_normalize(ahead);
  cr_cross(ahead, beam->up, right);
  cr_normalize(right);
  cr_cross(right, ahead, up);
  const int column = pixel % beam->resolution[0], row = pixel / beam->resolution[0];
  const double x = ((column + 0.5) / beam->resolution[0] - 0.5) * beam->detector_size[0];
  const double y = ((row + 0.5) / beam->resolution[1] - 0.5) * beam->detector_size[1];
  cr_add_scaled(beam->isocenter, -beam->source_to_isocenter, ahead, start);
  cr_add_scaled(along, beam->source_to_detector, ahead, along);
  double *across = beam->projection == CR_PARALLEL ? start : along;
  cr_add_scaled(across, x, right, across);
  across = beam->projection == CR_PARALLEL || beam->projection == CR_PUSHBROOM ? start : along;
  cr_add_scaled(across, y, up, across);
  double entry = beam->projection == CR_PARALLEL ? -INFINITY : 0, exit = INFINITY;
  for (int k = 0; k < 3; k++) {
    entry = fmax(entry, fmin(-start[k] / along[k], (1 - start[k]) / along[k]));
    exit = fmin(exit, fmax(-start[k] / along[k], (1 - start[k]) / along[k]));
  }
  cr_add_scaled(start, entry, along, ends[0]);
  cr_add_scaled(start, fmax(entry, exit), along, ends[1]);
  return cr_distance(ends[0], ends[1]);
}

// The scene is the unit cube with cube_field().
static inline void assert_shows_cube(const cr_scene *scene, const cr_beam *beam) {
  float integrals[PIXELS], lengths[PIXELS];
  take(scene, beam, (cr_radiograph){.line_integral = integrals, .path_length = lengths});
  for (int pixel = 0; pixel < PIXELS; pixel++) {
    double ends[2][3];
    const double length = cross_unit_cube(beam, pixel, ends);
    assert_near(lengths[pixel], length, 2e-5);
    assert_near(integrals[pixel], length * (cube_field(ends[0]) + cube_field(ends[1])) / 2, 1e-4);
  }
}

#endif
