// Small images and BCC lattices.
#include "volumes.h"

#include "Common/datasets.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  reader in = {bytes, bytes + size};
  plan p = read_plan(&in);
  cr_grid grid = {0};
  const double scale = read_number(&in, 1);
  for (int axis = 0; axis < 3; axis++) {
    grid.size[axis] = (read_byte(&in) + 3) % 6;
    grid.origin[axis] = read_number(&in, 0);
    for (int k = 0; k < 3; k++)
      grid.steps[axis][k] = scale * read_number(&in, axis == k);
  }
  const size_t points = cr_grid_point_count(&grid), cells = cr_grid_cell_count(&grid);
  grid.hidden_cells = read_hidden(&in, cells);
  cr_part part = {NULL, &grid, .reconstruction = (cr_reconstruction)(read_byte(&in) % 5)};
  part.attenuation = read_field(&in, points, cells, true);
  if (p.option & 32)
    part.emission = read_field(&in, points, cells, true);

  const cr_bezier_options smooth = {{(cr_profile_shape)(p.option / 4 % 5), 0.3, 0.3, 0.5, 1},
                                    {p.option & 2 ? 3 : -INFINITY, INFINITY},
                                    p.option & 1};
  // Fitting a kernel is slow, and does not depend on the data: it gets few turns.
  if (p.job == 255)
    succeeds(use_convolution(&p.self, &part, &smooth), &p.self.report);
  else if (p.job >= 240)
    succeeds(use_image_resampling(&p.self, &part, 0), &p.self.report);
  else
    use_part(&p, part);
  release_blocks(&in);
  return 0;
}
