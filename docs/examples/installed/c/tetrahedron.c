// The core alone: a radiograph of one tetrahedron, printed as numbers.
#include <cellray/radiograph.h>

#include <stdio.h>

enum { SIDE = 4 };

int main(void) {
  const double points[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1};
  const double attenuation[] = {0, 0, 0, 2};
  const int32_t offsets[] = {0, 4}, ids[] = {0, 1, 2, 3};
  const uint8_t vtk_tetra = 10;
  const cr_mesh mesh = {.points = {points, CR_FLOAT64, 4, 3},
                        .offsets = {offsets, CR_INT32, 2, 1},
                        .connectivity = {ids, CR_INT32, 4, 1},
                        .types = &vtk_tetra,
                        .cell_count = 1};
  const cr_part part = {.mesh = &mesh,
                        .attenuation = {{attenuation, CR_FLOAT64, 4, 1}, CR_AT_POINTS}};
  const cr_beam beam = {.projection = CR_PARALLEL,
                        .isocenter = {0.5, 0.5, 0.5},
                        .direction = {0, 0, -1},
                        .up = {0, 1, 0},
                        .detector_size = {1, 1},
                        .resolution = {SIDE, SIDE}};

  float pixels[SIDE * SIDE];
  const cr_radiograph images = {.line_integral = pixels};
  cr_report report = {0};
  cr_scene *scene = NULL;
  cr_view view;
  const bool failed = cr_scene_create(&scene, &part, 1, CR_DEFAULT_TOLERANCE, &report) ||
                      cr_view_from_beam(&view, &beam, &report) ||
                      cr_radiograph_take(scene, &view, (cr_exposure){.scale = 1}, &images, &report);
  cr_scene_destroy(scene);
  if (failed) {
    fprintf(stderr, "%s\n", report.message);
    return 1;
  }
  for (int pixel = 0; pixel < SIDE * SIDE; pixel++)
    printf("%.6f%c", pixels[pixel], (pixel + 1) % SIDE ? ' ' : '\n');
  return 0;
}
