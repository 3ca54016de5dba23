// The model as a function of the search's parameters: a translation, a rotation vector in degrees
// about the model's centre, and a weight for each mode. Only weights move its points; for the pose,
// the views are moved the other way.
#pragma once

#include "cellray/radiograph.h"
#include "cellray/registration.h"

enum { CR_POSE_PARAMETERS = 6 };

// A point p goes to rotation p + shift.
typedef struct {
  double rotation[3][3], shift[3];
} cr_pose;

void cr_pose_to_matrix(const cr_pose *pose, double matrix[16]);

// Shows of the model as it lies what `view` shows of it in this pose.
cr_view cr_pose_view(const cr_pose *pose, const cr_view *view);

typedef struct {
  cr_model given;
  double bounds[6], centre[3], diagonal; // of the model as it lies
  cr_pose start;
  double start_bounds[6];
  cr_exposure exposure; // keeps the integrals near one, whatever the data's units
  size_t weight_count;
  // As last set.
  cr_pose pose;
  const cr_scene *scene;
  double *weights, *points;
  cr_scene *deformed;
} cr_moving_model;

// Takes the starting pose from the options. Release it after a failure too.
cr_status cr_moving_model_init(cr_moving_model *self, const cr_model *model,
                               const cr_registration_options *options, size_t weight_count,
                               cr_report *report);
void cr_moving_model_release(cr_moving_model *self);

// Only new weights cost anything.
cr_status cr_moving_model_set(cr_moving_model *self, const double *parameters, cr_report *report);

// About how far the model's points move for a unit of the parameter.
double cr_moving_model_motion(const cr_moving_model *self, size_t parameter);
