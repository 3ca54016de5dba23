// Statistical atlases: the principal components of meshes that share their cells, and instances,
// which are the mean plus weighted modes. After T. F. Cootes, C. J. Taylor, D. H. Cooper and
// J. Graham, "Active shape models: their training and application", 1995.
#ifndef CELLRAY_ATLAS_H
#define CELLRAY_ATLAS_H

#include "data.h"
#include "status.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { CR_MAX_SUBJECTS = 1000 };

// What is taken out of the shapes first: nothing, their poses, or their sizes too. The mean then
// lies as the first subject does, and has the mean size.
typedef enum { CR_ALIGN_NONE, CR_ALIGN_RIGID, CR_ALIGN_SIMILARITY } cr_alignment;

typedef struct {
  size_t size;
  size_t max_modes;         // 0 gives the mean alone
  cr_alignment alignment;   // of shapes
  const char *const *names; // optional: one a subject, for the messages about shapes
} cr_analysis_options;

// Release it. To take an array, clear its pointer first, and free() it later.
typedef struct {
  size_t size;
  size_t count;          // of modes; none is kept that is only rounding
  double *mean;          // laid out as a subject's points or values
  double **modes;        // each likewise: the change for one standard deviation
  double *variances;     // a mode, descending
  double *scores;        // subjects x count: their weights
  double total_variance; // of all modes, kept or not
} cr_statistics;

// Of 2 to CR_MAX_SUBJECTS meshes that differ only in where their points lie. A variance is the sum
// of its mode's squares. On failure nothing is left to release.
cr_status cr_shapes_analyse(const cr_mesh *subjects, size_t count,
                            const cr_analysis_options *options, cr_statistics *statistics,
                            cr_report *report);

// Likewise of one field a subject, with all of its components, laid out alike on the `mean` mesh. A
// variance is its mode's mean square: over the volume for a Bernstein field, and otherwise over the
// values. Where any subject has a NaN, the mean is NaN and the modes are zero.
cr_status cr_densities_analyse(const cr_mesh *mean, const cr_field *fields, size_t count,
                               const cr_analysis_options *options, cr_statistics *statistics,
                               cr_report *report);

void cr_statistics_release(cr_statistics *statistics);

// For the subjects' other arrays, `count` of one size: writes their `mean`, and whether they all
// `agree`. Either may be NULL.
cr_status cr_arrays_average(const cr_array *arrays, size_t count, double *mean, bool *agree,
                            cr_report *report);

typedef struct cr_atlas cr_atlas;

// Checks a mean mesh and `count` modes, each laid out as its points. Until it is destroyed, the
// atlas borrows the mesh's arrays, the list of `modes` and their data. NULL may be destroyed.
cr_status cr_atlas_create(cr_atlas **atlas, const cr_mesh *mean, const cr_array *modes,
                          size_t count, cr_report *report);
void cr_atlas_destroy(cr_atlas *atlas);

typedef struct {
  size_t size;
  size_t folded_cells;
  double bounds[6], distances[2]; // of the points, and the range of their distances from the origin
} cr_instance_summary;

// Writes the `points` (3 numbers each) for weights in standard deviations; missing weights are
// zero. `folded` may be NULL, or gets a flag a cell: whether it has turned flat or inside out at a
// corner. Polyhedra and surfaces are not judged.
cr_status cr_atlas_deform(const cr_atlas *atlas, const double *weights, size_t weight_count,
                          double *points, uint8_t *folded, cr_instance_summary *summary,
                          cr_report *report);

// The same sum for a density: `values` and each mode are laid out as `mean`.
cr_status cr_modes_combine(const cr_array *mean, const cr_array *modes, size_t mode_count,
                           const double *weights, size_t weight_count, double *values,
                           cr_report *report);

// Writes the mean of each tuple, which for Bernstein coefficients is the field's mean in the cell.
cr_status cr_coefficients_average(const cr_array *coefficients, double *means, cr_report *report);

#ifdef __cplusplus
}
#endif
#endif
