// Closes the gap where two sections meet at an angle.
#ifndef CR_JOINTS_H
#define CR_JOINTS_H

#include "Scene/Cylinders/cylinder_set.h"
#include "Scene/Cylinders/frames.h"

typedef struct {
  const double *point;
  double axis[3], across[3];
  double outward; // 1 where the axis points out of the section, else -1
  double radius, angle;
  float blend;
  uint32_t operand;
} cr_end;

// `end` is 0 or 1.
cr_end cr_end_of(const cr_chunk *section, int end, const double *point);

// The joint has the contour of the first, and the lesser radius.
cr_status cr_joint_add(cr_cylinder_set *body, const cr_end *first, const cr_end *second,
                       cr_report *report);

// Wherever several ends of lines lie at one point.
cr_status cr_joints_add_between(cr_cylinder_set *body, const cr_end *ends, size_t count,
                                cr_report *report);

#endif
