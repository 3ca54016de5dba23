// Statistics of meshes that share their cells, and instances of those statistics. This header is
// not installed, and may change with any release.
#ifndef CR_ATLAS_H
#define CR_ATLAS_H

#include "cellray/data.h"
#include "cellray/status.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { CR_MAX_SUBJECTS = 1000 };

typedef enum { CR_ALIGN_NONE, CR_ALIGN_RIGID, CR_ALIGN_SIMILARITY } cr_alignment;

// Principal components. Release it, after taking any of its arrays and clearing the pointer.
typedef struct {
  size_t count;          // of modes: no more than were asked for, and none that is only rounding
  double *mean;          // laid out as a subject
  double **modes;        // each laid out as a subject: the change for one standard deviation
  double *variances;     // descending
  double *scores;        // subjects x count, in standard deviations
  double total_variance; // of all modes, kept or not
} cr_statistics;

void cr_statistics_release(cr_statistics *statistics);

cr_status cr_population_check_size(size_t count, cr_report *report);

// Fails unless every point is finite and the cells are sound.
cr_status cr_subject_check(const cr_mesh *mesh, cr_report *report);

// Of checked subjects. The message goes on from the second one's name: "has 5 points, not 4".
cr_status cr_subjects_correspond(const cr_mesh *first, const cr_mesh *second, cr_report *report);

// Of subjects that correspond. After an alignment the mean lies as the first subject does; a
// similarity gives each the mean size. A variance is the sum of its mode's squares.
cr_status cr_shapes_analyse(const cr_mesh *subjects, size_t count, cr_alignment alignment,
                            size_t most_modes, cr_statistics *statistics, cr_report *report);

// Of one field a subject, all laid out alike on `mesh`. A variance is its mode's mean square: over
// the volume for a Bernstein field, and otherwise over the values. Where any subject has a NaN, the
// mean is NaN and the modes are zero.
cr_status cr_densities_analyse(const cr_mesh *mesh, const cr_field *fields, size_t count,
                               size_t most_modes, cr_statistics *statistics, cr_report *report);

// Of arrays that have one size.
void cr_arrays_average(const cr_array *arrays, size_t count, double *mean);
bool cr_arrays_agree(const cr_array *arrays, size_t count);

// A mean and its modes, as they are stored.
typedef struct {
  cr_array mean;
  const cr_array *modes;
  size_t count;
} cr_modes;

// Writes mean + the sum of weight x mode. Modes without a weight count as zero.
cr_status cr_modes_combine(const cr_modes *modes, const double *weights, size_t weight_count,
                           double *values, cr_report *report);

// Writes the bounds of an instance's points, and then the range of their distances from the origin.
// Fails for points past CR_MAX_COORDINATE.
cr_status cr_points_survey(const double *points, size_t count, double ranges[8], cr_report *report);

// Writes the mean of each tuple.
void cr_coefficients_average(const cr_array *coefficients, double *means);

// Counts the cells of a checked mesh that are flat or inside out at any corner, once it has these
// points. `folded` has a flag a cell. Polyhedra and surfaces are not judged.
size_t cr_folds_find(const cr_mesh *mesh, const cr_array *points, uint8_t *folded);

#ifdef __cplusplus
}
#endif
#endif
