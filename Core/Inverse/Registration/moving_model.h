// Rigid motions. The model is never moved: its views are, the other way.
#ifndef CR_MOVING_MODEL_H
#define CR_MOVING_MODEL_H

#include "Inverse/Registration/registration.h"
#include "cellray/radiograph.h"

// A point p goes to rotation p + shift.
typedef struct {
  double rotation[3][3], shift[3];
} cr_pose;

// Takes up the rounding of a matrix that was written as text, and refuses one that is not rigid.
cr_status cr_pose_from_matrix(cr_pose *pose, const double matrix[16], cr_report *report);
void cr_pose_to_matrix(const cr_pose *pose, double matrix[16]);

// `pose`, followed by the parameters' motion about where it takes `pivot`.
cr_pose cr_pose_advance(const cr_pose *pose, const double pivot[3],
                        const double parameters[CR_POSE_PARAMETERS]);

// Shows of the model as it lies what `view` shows of it in this pose.
cr_view cr_pose_view(const cr_pose *pose, const cr_view *view);

// The model as a function of its parameters: the pose's, and then a weight for each mode.

typedef struct {
  const cr_model *model;
  cr_pose start;
  double centre[3], diagonal; // of the model as it lies
  cr_exposure exposure;       // keeps the integrals near one, whatever the data's units
  size_t weight_count;

  // As last set.
  cr_pose pose;
  const cr_scene *scene;
  double *weights, *points;
  cr_scene *deformed;
} cr_moving_model;

// Release it after a failure too.
cr_status cr_moving_model_init(cr_moving_model *moving_model, const cr_model *model,
                               const double start[16], size_t weight_count, cr_report *report);
void cr_moving_model_release(cr_moving_model *moving_model);

// Only new weights cost anything.
cr_status cr_moving_model_set(cr_moving_model *moving_model, const double *parameters,
                              cr_report *report);

// About how far the model's points move for a unit of the parameter.
double cr_moving_model_motion(const cr_moving_model *moving_model, size_t parameter);

#endif
