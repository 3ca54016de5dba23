// The model as a function of its parameters: the pose's, and then a weight for each mode.
#ifndef CR_FIGURE_H
#define CR_FIGURE_H

#include "Inverse/Registration/pose.h"
#include "cellray/radiograph.h"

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
} cr_figure;

// Release it after a failure too.
cr_status cr_figure_init(cr_figure *figure, const cr_model *model, const double start[16],
                         size_t weight_count, cr_report *report);
void cr_figure_release(cr_figure *figure);

// Only new weights cost anything.
cr_status cr_figure_set(cr_figure *figure, const double *parameters, cr_report *report);

// About how far the model's points move for a unit of the parameter.
double cr_figure_motion(const cr_figure *figure, size_t parameter);

#endif
