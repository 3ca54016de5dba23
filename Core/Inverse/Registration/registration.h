// Finds the pose, and the weights of the modes, at which a model's radiographs match some targets.
// The same input gives the same result on any number of threads. This header is not installed, and
// may change with any release.
#ifndef CR_REGISTRATION_H
#define CR_REGISTRATION_H

#include "Inverse/Atlas/atlas.h"
#include "cellray/scene.h"
#include "cellray/view.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { CR_MAX_SEARCHED_MODES = 100, CR_MAX_LEVELS = 12, CR_MIN_TARGET_SIDE = 8 };

// A translation, and then a rotation vector in degrees, about the centre of the model.
enum { CR_POSE_PARAMETERS = 6 };

typedef enum { CR_MUTUAL_INFORMATION, CR_CROSS_CORRELATION, CR_GRADIENT_CORRELATION } cr_metric;
typedef enum { CR_EITHER_POLARITY, CR_DENSE_IS_BRIGHT, CR_DENSE_IS_DARK } cr_polarity;

// One picture of a stack of them. Of colours, the mean counts; an alpha does not.
typedef struct {
  cr_array stack;
  size_t number;
} cr_slice;

// Writes size[0] x size[1] pixels, mirrored along each axis that `flip` names. A pixel that is not
// finite, or where the optional mask is zero or NaN, becomes NaN.
cr_status cr_target_read(cr_slice image, const cr_slice *mask, const int size[2],
                         const bool flip[2], float *pixels, cr_report *report);

typedef struct {
  cr_view view;
  const float *pixels; // NaN: left out
} cr_target;

typedef struct {
  const cr_scene *scene; // of one band
  // For an atlas: what the scene was made of, and the modes of its mesh's points.
  const cr_part *part;
  cr_modes modes;
} cr_model;

typedef struct {
  cr_metric metric;
  cr_polarity polarity;
  double transform[16];  // rigid, by rows: where the search starts
  const double *weights; // likewise; missing ones are zero
  size_t weight_count;
  size_t searched_modes;            // at most; the others keep their weights
  double reach[CR_POSE_PARAMETERS]; // how far each may go from the start; see cr_pose_complete
  double most_weight;
  double shape_penalty; // the misfit is multiplied by exp(this x the sum of the weights' squares)
  int resolution;       // pixels across the model's shadow at the finest level, at most
  int levels;           // at most
  int most_evaluations; // a level
  double least_correlation; // of the gradients, in each view, for a match to be believed
} cr_registration_options;

// Appends a turn about the model's centre and a shift to the options' transform. The angles are
// degrees about x, y and z, applied as VTK does: y, x, z. Gives each negative reach of the
// translation a quarter of the diagonal. Writes the bounds of the model at the start.
cr_status cr_pose_complete(cr_registration_options *options, const double angles[3],
                           const double shift[3], double bounds[6], cr_report *report);

// A row of the history is these, then the pose's parameters, then the searched weights.
enum { CR_STEP_DEFORMS, CR_STEP_LEVEL, CR_STEP_SIMILARITY, CR_STEP_COST, CR_STEP_PARAMETERS };

typedef struct {
  double transform[16]; // by rows; it acts on the deformed model
  double *weights;
  size_t weight_count, searched_modes;
  double similarity;  // the metric's mean over the views
  double correlation; // of the gradients, in the worst view
  char warning[400];  // why it has not converged; empty if it has
  double *history;
  size_t step_count;
} cr_registration;

// The caller's RGB pictures, a view after another, each of `size`, which no target exceeds. They
// show the model in red and the target in cyan. Each may be NULL.
typedef struct {
  uint8_t *before, *rigid, *after;
  int size[2];
} cr_overlays;

// On failure nothing is left to release.
cr_status cr_register(const cr_model *model, const cr_target *targets, size_t view_count,
                      const cr_registration_options *options, const cr_overlays *overlays,
                      cr_registration *result, cr_report *report);
void cr_registration_release(cr_registration *result);

#ifdef __cplusplus
}
#endif
#endif
