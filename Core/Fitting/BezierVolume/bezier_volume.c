// Two passes: the first selects the tetrahedra to keep, and the second computes those again,
// straight into arrays of the right size.
#include "cellray/bezier_volume.h"

#include "Common/bernstein.h"
#include "Common/datasets.h"
#include "Common/memory.h"
#include "Common/vector.h"
#include "Fitting/BezierVolume/convolution.h"
#include "Scene/Cells/element.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

enum { COUNT = CR_SPLIT_COEFFICIENTS, WORD_BITS = 64 };

// An open range is the default, which must not keep a viewer busy for minutes.
enum { MAX_OPEN_RANGE_CELLS = 16000000 };

// The output's points are places of a lattice: the samples', or for Bezier cells the nodes'. A bit
// a place tells which are used, and a point's id is the number of such bits before its own.
typedef struct {
  cr_convolution convolution;
  cr_bezier_volume *volume;
  int density;       // places along a voxel's edge
  size_t strides[4]; // of the places; the last is their count
  // For each point of a cell, in VTK's order: its place from the voxel's first, and its
  // coefficient.
  size_t offsets[CR_SPLIT_CELLS][COUNT];
  int coefficients[COUNT];
  size_t words;
  uint64_t *used;
  uint32_t *first_ids; // a word
} assembler;

// `points` is 0 while it is unknown.
static double output_bytes(double cells, double points, bool bezier_cells) {
  // VTK adds an offset and a type to each cell, and the stamp a key to each cell and point.
  const int cell_size = bezier_cells ? COUNT : 4;
  const size_t cell_bytes = (cell_size + 1) * sizeof(int32_t) + 1 +
                            (bezier_cells ? 0 : (COUNT + 1) * sizeof(float) + sizeof(int32_t));
  const size_t point_bytes = 3 * sizeof(double) + sizeof(int32_t);
  points = cr_max(points, cells * (bezier_cells ? CR_PHASES : 1) / CR_SPLIT_CELLS);
  return cells * (double)cell_bytes + points * (double)point_bytes;
}

// Refuses this many cells if they cannot be held.
static cr_status check_output_size(double cells, double points, bool bezier_cells,
                                   cr_report *report) {
  static const char advice[] = "Narrow ValueRange, or crop the image.";
  const int cell_size = bezier_cells ? COUNT : 4;
  const double bytes = output_bytes(cells, points, bezier_cells);
  char what[64];
  (void)snprintf(what, sizeof what, "About %.1f million tetrahedra", cells / 1e6);
  CR_TRY(cr_memory_check(bytes, what, advice, report));
  if (cells * cell_size > INT32_MAX)
    return CR_FAIL(report, CR_TOO_LARGE, "%s, in %.3g GB, are past the limit of %d. %s", what,
                   bytes / 1e9, INT32_MAX / cell_size, advice);
  return CR_OK;
}

static size_t place_of(const assembler *self, const int index[3]) {
  return index[0] + index[1] * self->strides[1] + index[2] * self->strides[2];
}

static void lay_out(assembler *self, const cr_voxel_split *split) {
  self->strides[0] = 1;
  for (int axis = 0; axis < 3; axis++)
    self->strides[axis + 1] =
        self->strides[axis] * ((size_t)self->density * (self->convolution.grid.size[axis] - 1) + 1);
  self->words = self->strides[3] / WORD_BITS + 1;
  // VTK lists the corners first.
  int order[COUNT][4];
  cr_tetrahedron_nodes(CR_SPLIT_DEGREE, order);
  for (int i = 0; i < self->volume->cell_size; i++) {
    self->coefficients[i] = cr_bernstein_index(order[i]);
    for (int cell = 0; cell < CR_SPLIT_CELLS; cell++)
      self->offsets[cell][i] = place_of(self, split->nodes[cell][self->coefficients[i]]) *
                               self->density / CR_SPLIT_DEGREE;
  }
}

static bool block_is_empty(const assembler *self, size_t number) {
  return self->convolution.first_cells[number] == self->convolution.first_cells[number + 1];
}

static size_t row_place(const assembler *self, const cr_voxel_block *block, int y, int z) {
  return self->density *
         place_of(self, (int[3]){block->first[0], block->first[1] + y, block->first[2] + z});
}

static void mark_row(assembler *self, const cr_voxel_block *block, int y, int z) {
  const uint8_t *masks = self->convolution.masks + cr_block_row_start(block, y, z);
  size_t first = row_place(self, block, y, z);
  for (int x = 0; x < block->size[0]; x++, first += self->density)
    for (unsigned mask = masks[x]; mask; mask &= mask - 1)
      for (int v = 0; v < self->volume->cell_size; v++) {
        const size_t place = first + self->offsets[__builtin_ctz(mask)][v];
        self->used[place / WORD_BITS] |= (uint64_t)1 << place % WORD_BITS;
      }
}

static cr_status number_points(assembler *self, cr_loop loop) {
  CR_TRY(CR_ALLOCATE(self->used, self->words, loop.report));
  CR_TRY(CR_ALLOCATE(self->first_ids, self->words, loop.report));
  for (size_t number = 0; number < loop.total && cr_loop_continues(&loop, number); number++) {
    const cr_voxel_block block = cr_convolution_block(&self->convolution, number);
    for (int z = 0; z < block.size[2] && !block_is_empty(self, number); z++)
      for (int y = 0; y < block.size[1]; y++)
        mark_row(self, &block, y, z);
  }
  for (size_t word = 0; word < self->words; word++)
    if (self->used[word]) {
      self->first_ids[word] = (uint32_t)self->volume->point_count;
      self->volume->point_count += __builtin_popcountll(self->used[word]);
    }
  return cr_loop_status(&loop);
}

static int32_t id_of(const assembler *self, size_t place) {
  const uint64_t below = ((uint64_t)1 << place % WORD_BITS) - 1;
  return (int32_t)self->first_ids[place / WORD_BITS] +
         __builtin_popcountll(self->used[place / WORD_BITS] & below);
}

static void write_points(const assembler *self) {
#pragma omp parallel for schedule(dynamic, 1024)
  for (size_t word = 0; word < self->words; word++) {
    size_t id = self->first_ids[word];
    for (uint64_t bits = self->used[word]; bits; bits &= bits - 1) {
      const size_t place = word * WORD_BITS + __builtin_ctzll(bits);
      double index[3];
      for (int axis = 0; axis < 3; axis++) {
        const size_t steps = place % self->strides[axis + 1] / self->strides[axis];
        index[axis] = (double)steps / self->density;
      }
      cr_grid_point(&self->convolution.grid, index, self->volume->points + 3 * id++);
    }
  }
}

static void write_cell(const assembler *self, size_t cell, size_t first_place,
                       const size_t *offsets, const float *coefficients) {
  cr_bezier_volume *volume = self->volume;
  int32_t *ids = volume->connectivity + cell * volume->cell_size;
  for (int v = 0; v < volume->cell_size; v++)
    ids[v] = id_of(self, first_place + offsets[v]);
  if (volume->cell_size == COUNT) {
    // Another thread may write the same value.
    for (int v = 0; v < COUNT; v++) {
#pragma omp atomic write
      volume->coefficients[ids[v]] = coefficients[self->coefficients[v]];
    }
    return;
  }
  double sum = 0;
  for (int i = 0; i < COUNT; i++)
    sum += coefficients[i];
  volume->means[cell] = (float)(sum / COUNT);
  memcpy(volume->coefficients + cell * COUNT, coefficients, COUNT * sizeof *coefficients);
}

// Returns the number of the next cell.
static size_t write_row(const assembler *self, cr_convolver *convolver, const cr_voxel_block *block,
                        int y, int z, size_t cell) {
  const uint8_t *masks = self->convolution.masks + cr_block_row_start(block, y, z);
  const size_t first = row_place(self, block, y, z);
  const float *nodes = NULL;
  for (int x = 0; x < block->size[0]; x++)
    for (unsigned mask = masks[x]; mask; mask &= mask - 1) {
      const int kind = __builtin_ctz(mask);
      nodes = nodes ? nodes : cr_convolver_row(convolver, y, z);
      float coefficients[COUNT];
      for (int i = 0; i < COUNT; i++)
        coefficients[i] = nodes[x + convolver->node_offsets[kind][i]];
      write_cell(self, cell++, first + self->density * x, self->offsets[kind], coefficients);
    }
  return cell;
}

static void write_block(void *context, size_t number, cr_convolver *convolver) {
  const assembler *self = context;
  if (block_is_empty(self, number))
    return;
  const cr_voxel_block block = cr_convolution_block(&self->convolution, number);
  cr_convolver_load(convolver, &block);
  size_t cell = self->convolution.first_cells[number];
  for (int z = 0; z < block.size[2]; z++)
    for (int y = 0; y < block.size[1]; y++)
      cell = write_row(self, convolver, &block, y, z, cell);
}

static cr_status check_size(double cells, const cr_bezier_options *options, cr_report *report) {
  CR_TRY(check_output_size(cells, 0, options->bezier_cells, report));
  if (options->range[0] < -FLT_MAX && options->range[1] > FLT_MAX && cells > MAX_OPEN_RANGE_CELLS)
    return CR_FAIL(
        report, CR_TOO_LARGE,
        "About %.1f million tetrahedra would need %.3g GB of memory, and minutes to draw. "
        "Narrow ValueRange to the values of interest. To keep them all, set it to "
        "[-1e30, 1e30].",
        cells / 1e6, output_bytes(cells, 0, options->bezier_cells) / 1e9);
  return CR_OK;
}

// Selecting in a large image takes seconds, so a hopeless case is refused after a poll.
static cr_status check_likely_size(const cr_convolution *convolution,
                                   const cr_bezier_options *options, cr_loop loop) {
  const double all = (double)cr_grid_cell_count(&convolution->grid) * CR_SPLIT_CELLS;
  if (check_size(all, options, NULL) == CR_OK)
    return CR_OK;
  double likely, at_least;
  CR_TRY(cr_convolution_estimate(convolution, &likely, &at_least, loop));
  if (check_size(at_least, options, NULL) == CR_OK)
    return CR_OK;
  return check_size(likely, options, loop.report);
}

static cr_status refuse_empty(const double range[2], const double values[2], cr_report *report) {
  const bool overlaps = range[0] <= values[1] && range[1] >= values[0];
  return CR_FAIL(report, CR_BAD_INPUT,
                 "No cell touches ValueRange [%g, %g]: the data's values run from %g to %g.%s",
                 range[0], range[1], values[0], values[1],
                 overlaps ? " The Kernel may smooth extremes away, and voxels are left out that "
                            "are hidden or have a NaN within its radius."
                          : "");
}

static cr_status build(assembler *self, const cr_bezier_options *options, cr_report *report) {
  cr_convolution *convolution = &self->convolution;
  cr_bezier_volume *volume = self->volume;
  const bool bezier = options->bezier_cells;
  volume->kernel_error = convolution->stencil.error;
  CR_TRY(check_likely_size(convolution, options, (cr_loop){report, 0, 0.02}));
  double values[2];
  CR_TRY(cr_convolution_select(convolution, values, report));
  const size_t blocks = convolution->block_count, cells = convolution->first_cells[blocks];
  if (!cells)
    return options->may_be_empty ? CR_OK : refuse_empty(options->range, values, report);

  CR_TRY(check_output_size((double)cells, 0, bezier, report));
  volume->cell_count = cells;
  volume->cell_size = bezier ? COUNT : 4;
  lay_out(self, &convolution->split);
  CR_TRY(number_points(self, (cr_loop){report, 0.5, 0.55, blocks}));
  CR_TRY(check_output_size((double)cells, (double)volume->point_count, bezier, report));
  CR_TRY(CR_ALLOCATE(volume->points, 3 * volume->point_count, report));
  CR_TRY(CR_ALLOCATE(volume->connectivity, cells * volume->cell_size, report));
  CR_TRY(CR_ALLOCATE(volume->coefficients, bezier ? volume->point_count : cells * COUNT, report));
  if (!bezier)
    CR_TRY(CR_ALLOCATE(volume->means, cells, report));
  write_points(self);
  return cr_convolution_run(convolution, write_block, self, (cr_loop){report, 0.55, 1, blocks});
}

cr_status cr_bezier_volume_build(const cr_grid *grid, const cr_field *field, cr_hidden blanked,
                                 const cr_bezier_options *options, cr_bezier_volume *volume,
                                 cr_report *report) {
  *volume = (cr_bezier_volume){0};
  assembler self = {.volume = volume, .density = options->bezier_cells ? CR_SPLIT_DEGREE : 1};
  CR_TRY(cr_convolution_init(&self.convolution, grid, field, blanked, options, report));
  const cr_status status = build(&self, options, report);
  CR_FREE(self.convolution.masks, self.convolution.first_cells, self.used, self.first_ids);
  if (status != CR_OK)
    cr_bezier_volume_release(volume);
  return status;
}

void cr_bezier_volume_release(cr_bezier_volume *volume) {
  CR_FREE(volume->points, volume->connectivity, volume->coefficients, volume->means);
  *volume = (cr_bezier_volume){0};
}
