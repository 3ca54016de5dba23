// The core alone: a ball in an image, as a composite picture and as an isosurface. It prints the
// opacities along the middle row of each.
#include <cellray/volume.h>

#include <math.h>
#include <stdio.h>

enum { POINTS = 33, SIDE = 9 };

static void orange(void *context, double value, double *colour) {
  (void)context, (void)value;
  colour[0] = 1, colour[1] = 0.5, colour[2] = 0;
}

// The field is the distance from the centre. The opacity falls to zero at 1.
static void fade(void *context, double value, double *opacity) {
  (void)context;
  *opacity = value < 1 ? 1 - value : 0;
}

static cr_status print_picture(const cr_scene *scene, const cr_view *view, cr_mode mode,
                               cr_report *report) {
  const double nodes[] = {0, 1}, radius = 0.5;
  const cr_look_options options = {.size = sizeof options,
                                   .mode = mode,
                                   .colour = {nodes, 2, orange},
                                   .opacity = {nodes, 2, fade},
                                   .unit_distance = 1,
                                   .isovalues = &radius,
                                   .isovalue_count = 1,
                                   .surface_opacity = 1};
  uint8_t rgba[SIDE][SIDE][4];
  const cr_picture picture = {.size = sizeof picture, .rgba = (uint8_t *)rgba};
  cr_look *look = NULL;
  cr_status status = cr_look_create(&look, scene, &options, report);
  if (status == CR_OK)
    status = cr_volume_paint(scene, view, look, &picture, report);
  cr_look_destroy(look);
  for (int x = 0; x < SIDE && status == CR_OK; x++)
    printf("%d%c", rgba[SIDE / 2][x][3], x + 1 < SIDE ? ' ' : '\n');
  return status;
}

int main(void) {
  static float distances[POINTS][POINTS][POINTS];
  const double step = 2.0 / (POINTS - 1);
  for (int z = 0; z < POINTS; z++)
    for (int y = 0; y < POINTS; y++)
      for (int x = 0; x < POINTS; x++)
        distances[z][y][x] = (float)hypot(hypot(x * step - 1, y * step - 1), z * step - 1);
  const cr_grid grid = {{POINTS, POINTS, POINTS}, {-1, -1, -1}, {{step}, {0, step}, {0, 0, step}}};
  const cr_dataset dataset = {
      .size = sizeof dataset,
      .grid = &grid,
      .scalars = {{distances, CR_FLOAT32, sizeof distances / sizeof(float), 1}, CR_AT_POINTS}};
  const cr_scene_input input = {.size = sizeof input,
                                .datasets = &dataset,
                                .dataset_count = 1,
                                .tolerance = CR_DEFAULT_TOLERANCE,
                                .for_looks = true};
  const cr_beam beam = {.projection = CR_PARALLEL,
                        .direction = {0, 0, -1},
                        .up = {0, 1, 0},
                        .detector_size = {2, 2},
                        .resolution = {SIDE, SIDE}};

  cr_report report = {0};
  cr_scene *scene = NULL;
  cr_view view;
  const bool failed = cr_scene_update(&scene, &input, NULL, &report) ||
                      cr_view_from_beam(&view, &beam, &report) ||
                      print_picture(scene, &view, CR_COMPOSITE, &report) ||
                      print_picture(scene, &view, CR_ISOSURFACE, &report);
  cr_scene_destroy(scene);
  if (failed)
    fprintf(stderr, "%s\n", report.message);
  return failed;
}
