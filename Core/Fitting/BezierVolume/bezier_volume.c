// Two passes: the first finds the tetrahedra to keep, and the second computes those again, straight
// into arrays of the right size.
#include "cellray/bezier_volume.h"

#include "Common/datasets.h"
#include "Common/memory.h"
#include "Common/vector.h"
#include "Fitting/BezierVolume/assembly.h"

#include <float.h>

// An open range is the default, which must not keep a viewer busy for minutes.
enum { MAX_OPEN_RANGE_CELLS = 16000000 };

static cr_status check_size(double cells, const cr_bezier_options *options, cr_report *report) {
  CR_TRY(cr_assembly_check_size(cells, 0, options->bezier_cells, report));
  if (options->range[0] < -FLT_MAX && options->range[1] > FLT_MAX && cells > MAX_OPEN_RANGE_CELLS)
    return CR_FAIL(
        report, CR_TOO_LARGE,
        "About %.1f million tetrahedra would need %.3g GB of memory, and minutes to draw. "
        "Narrow ValueRange to the values of interest. To keep them all, set it to "
        "[-1e30, 1e30].",
        cells / 1e6, cr_assembly_bytes(cells, 0, options->bezier_cells) / 1e9);
  return CR_OK;
}

// Selecting in a large image takes seconds, so a hopeless case is refused after a poll.
static cr_status check_likely_size(const cr_convolution *convolution,
                                   const cr_bezier_options *options, cr_loop loop) {
  const double all = (double)cr_grid_cell_count(&convolution->samples.grid) * CR_SPLIT_CELLS;
  if (check_size(all, options, NULL) == CR_OK)
    return CR_OK;
  double likely, at_least;
  CR_TRY(cr_selection_estimate(convolution, options->range, &likely, &at_least, loop));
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

static bool is_right_handed(const cr_grid *grid) {
  return cr_tetrahedron_volume((double[3]){0}, grid->steps[0], grid->steps[1], grid->steps[2]) > 0;
}

static cr_status build(cr_convolution *convolution, cr_selection *selection,
                       const cr_bezier_options *options, cr_bezier_volume *volume,
                       cr_report *report) {
  if (!(options->range[0] <= options->range[1]))
    return CR_FAIL(report, CR_BAD_INPUT,
                   "ValueRange [%g, %g] must run from a low value to a high one.",
                   options->range[0], options->range[1]);
  CR_TRY(cr_tap_sum_choose(&convolution->sum, report));
  CR_TRY(cr_stencil_fit(&convolution->stencil, &options->profile, report));
  volume->kernel_error = convolution->stencil.error;
  cr_split_init(&convolution->split, is_right_handed(&convolution->samples.grid));
  CR_TRY(check_likely_size(convolution, options, (cr_loop){report, 0, 0.02}));
  double values[2];
  CR_TRY(cr_samples_survey(&convolution->samples, values, (cr_loop){report, 0.02, 0.05}));
  CR_TRY(cr_selection_make(selection, convolution, options->range, (cr_loop){report, 0.05, 0.5}));
  if (!selection->cell_count)
    return options->may_be_empty ? CR_OK : refuse_empty(options->range, values, report);
  return cr_assembly_write(convolution, selection, options->bezier_cells, volume,
                           (cr_loop){report, 0.5, 1});
}

cr_status cr_bezier_volume_build(const cr_grid *grid, const cr_field *field, cr_hidden blanked,
                                 const cr_bezier_options *options, cr_bezier_volume *volume,
                                 cr_report *report) {
  *volume = (cr_bezier_volume){0};
  cr_convolution convolution;
  CR_TRY(cr_samples_init(&convolution.samples, grid, field, blanked, report));
  cr_selection selection = {0};
  const cr_status status = build(&convolution, &selection, options, volume, report);
  cr_selection_release(&selection);
  if (status != CR_OK)
    cr_bezier_volume_release(volume);
  return status;
}

void cr_bezier_volume_release(cr_bezier_volume *volume) {
  free(volume->points);
  free(volume->connectivity);
  free(volume->coefficients);
  free(volume->means);
  *volume = (cr_bezier_volume){0};
}
