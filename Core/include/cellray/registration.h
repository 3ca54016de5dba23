// Finds the pose of a mesh or an image, and the weights of an atlas, at which its radiographs match
// some targets. The search is local: start within about 10 degrees and a twentieth of the model's
// size. The number of threads never changes the result.
#ifndef CELLRAY_REGISTRATION_H
#define CELLRAY_REGISTRATION_H

#include "atlas.h"
#include "scene.h"
#include "view.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  size_t size;
  const cr_scene *scene; // of one band, whose scale does not matter
  const cr_atlas *atlas; // optional; `scene` is then that of its mean mesh with `density`
  cr_field density;      // with an atlas: the attenuation, which the cells carry along
} cr_model;

// A radiograph: line integrals, transmitted intensities, or a power or the negative of those, with
// any gain and offset. Pixels go by rows from the lower left, looking along the beam. Of 3 or 4
// components the mean of the first three counts, and of 2 the first.
typedef struct {
  size_t size;
  int resolution[2];
  cr_array pixels, mask;    // a pixel counts if it is finite, and the optional mask is not 0 or NaN
  size_t slice, mask_slice; // which picture to take, where an array holds a stack of them
  bool flip[2];             // mirrors both along x, and along y
  const double *matrix;     // 12 numbers, as for cr_view_from_matrix with the beam's projection
  int first_pixel[2];       // with `matrix`: where in its picture this one was cropped
  // For a NULL `matrix`. Its distances must be given, and its resolution is not read. A detector
  // size of 0 follows the pixels' `spacing`; what is still open is as cr_beam_complete makes it.
  cr_beam beam;
  double spacing[2];
} cr_target;

typedef enum { CR_GRADIENT_CORRELATION, CR_CROSS_CORRELATION, CR_MUTUAL_INFORMATION } cr_metric;
typedef enum { CR_EITHER_POLARITY, CR_DENSE_IS_BRIGHT, CR_DENSE_IS_DARK } cr_polarity;

// Zero or NULL gives the default, in brackets. A member for which 0 is a value is a pointer.
typedef struct {
  size_t size;
  cr_metric metric;
  cr_polarity polarity;  // of the targets [judged for each at the start]
  size_t searched_modes; // at most, up to 100; the others keep their weights [rigid]
  int resolution;        // the most pixels across the model at the finest level, from 16 [256]
  int levels;            // of the pyramid, at most, up to 12 [4]
  int max_evaluations;   // in a level [1000]
  bool overlays;         // whether to paint them
  // The start, applied in this order.
  const double *weights; // `weight_count` of them [zeros]
  size_t weight_count;
  const double *transform; // 4 x 4 by rows, rigid [the identity]
  double rotation[3];      // degrees about y, then x, then z, through the centre of the bounds
  double translation[3];
  // How far the search may go: from the start along and about each axis, and a weight from zero.
  const double *max_translation; // 3 numbers [a quarter of the diagonal, also for a negative one]
  const double *max_rotation;    // 3 numbers [30 degrees]
  const double *max_weight;      // [4]
  const double *shape_penalty;   // multiplies the misfit by exp(this x |weights|^2) [0.002]
  const double *min_correlation; // below this `correlation` it has not converged [0.9]
} cr_registration_options;

// The columns of the history. Level 0 is the finest. The pose is a translation and a rotation
// vector in degrees, from the start; there are `searched_modes` weights.
enum {
  CR_HISTORY_DEFORMS,
  CR_HISTORY_LEVEL,
  CR_HISTORY_SIMILARITY,
  CR_HISTORY_COST,
  CR_HISTORY_POSE,
  CR_HISTORY_WEIGHTS = CR_HISTORY_POSE + 6
};

// Release it. To take an array, clear its pointer first, and free() it later.
typedef struct {
  size_t size;
  double transform[16]; // by rows; it acts on the deformed model
  double *weights;      // `weight_count`: the searched ones, and any further that were given
  size_t weight_count, searched_modes;
  double similarity;  // the metric's mean over the targets
  double correlation; // of the gradients, in the worst target
  bool converged;
  char warning[400]; // why not
  double *history;   // a row for each evaluation; later releases may add columns at the end
  size_t history_rows, history_columns;
  // RGB at the start, after the rigid search, and at the end: the model in red, the target in cyan.
  // Each holds a picture a target, all of the largest width and height.
  uint8_t *overlays[3];
  int overlay_resolution[2];
} cr_registration;

// All `count` targets have the same `size`. On failure nothing is left to release.
cr_status cr_registration_run(const cr_model *model, const cr_target *targets, size_t count,
                              const cr_registration_options *options, cr_registration *result,
                              cr_report *report);
void cr_registration_release(cr_registration *result);

#ifdef __cplusplus
}
#endif
#endif
