// Rigid motions. The model is never moved: its views are, the other way.
#ifndef CR_POSE_H
#define CR_POSE_H

#include "Inverse/Registration/registration.h"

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

#endif
