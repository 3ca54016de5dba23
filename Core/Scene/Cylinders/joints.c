#include "Scene/Cylinders/joints.h"

#include "Common/memory.h"
#include "Common/numbering.h"

#include <string.h>

// A prism that goes this far round a bend falls short of the arc by 0.2% of the radius.
#define PRISM_ANGLE (M_PI / 24)
// Of the bend's sine: what rounding leaves of a straight line.
#define STRAIGHT 1e-13
// Lines that leave a point within five degrees share a trunk, as VMTK's do, and are no bend.
#define TOGETHER 0.996

cr_end cr_end_of(const cr_chunk *section, int end, const double *point) {
  cr_end result = {point,
                   .outward = end ? 1 : -1,
                   .radius = section->radii[end],
                   .angle = section->angles[end],
                   .blend = section->blends[end],
                   .operand = section->operand};
  memcpy(result.axis, section->axis, sizeof result.axis);
  memcpy(result.across, section->across, sizeof result.across);
  return result;
}

cr_status cr_joint_add(cr_cylinder_set *body, const cr_end *first, const cr_end *second,
                       cr_report *report) {
  // The bend is travelled in the direction of the first end's line, or its contour would be
  // mirrored.
  double other[3];
  for (int k = 0; k < 3; k++)
    other[k] = -first->outward * second->outward * second->axis[k];
  const cr_bend bend = first->outward > 0 ? cr_bend_between(first->axis, other)
                                          : cr_bend_between(other, first->axis);
  const double radius = cr_min(first->radius, second->radius);
  if (bend.sine < STRAIGHT || radius == 0)
    return CR_OK;
  cr_chunk joint = {.cosine = bend.cosine,
                    .sine = bend.sine,
                    .radii = {radius, radius},
                    .blends = {first->blend, first->blend},
                    .operand = first->operand};
  memcpy(joint.origin, first->point, sizeof joint.origin);
  memcpy(joint.axis, bend.middle, sizeof joint.axis);
  memcpy(joint.across, bend.hinge, sizeof joint.across);
  int count = 1;
  if (!body->round) {
    const double half = atan2(bend.sine, bend.cosine);
    count = (int)ceil(2 * half / PRISM_ANGLE);
    joint.cosine = cos(half / count);
    joint.sine = sin(half / count);
    joint.angles[0] = joint.angles[1] =
        first->angle + cr_frame_angle(first->axis, bend.hinge, first->across);
  }
  CR_TRY(CR_RESERVE(body->chunks, body->capacity, body->count + (size_t)count, report));
  for (int i = 0; i < count; i++) {
    if (count > 1)
      cr_bend_direction(&bend, (i + 0.5) / count, joint.axis);
    body->chunks[body->count++] = joint;
  }
  return CR_OK;
}

// What no section of a branch covers lies beyond all of their ends, and so in the wedge between any
// two. The two thickest serve for all.
typedef struct {
  const cr_end *thickest[2];
} meeting;

static bool run_together(const cr_end *a, const cr_end *b) {
  return a->outward * b->outward * cr_dot(a->axis, b->axis) > TOGETHER;
}

static void attend(meeting *self, const cr_end *end) {
  const cr_end **thickest = self->thickest;
  const cr_end **rival = &thickest[thickest[0] && !run_together(thickest[0], end)];
  if (!*rival || end->radius > (*rival)->radius)
    *rival = end;
  if (thickest[1] && thickest[1]->radius > thickest[0]->radius)
    *self = (meeting){{thickest[1], thickest[0]}};
}

static cr_status add_meetings(cr_cylinder_set *body, const cr_end *ends, size_t count,
                              meeting *meetings, cr_numbering *places, cr_report *report) {
  for (const cr_end *end = ends; end < ends + count; end++) {
    uint32_t place;
    CR_TRY(cr_numbering_add(places, cr_key_of_point(end->point), &place, report));
    attend(&meetings[place], end);
  }
  for (const meeting *at = meetings; at < meetings + places->count; at++)
    if (at->thickest[1])
      CR_TRY(cr_joint_add(body, at->thickest[0], at->thickest[1], report));
  return CR_OK;
}

cr_status cr_joints_add_between(cr_cylinder_set *body, const cr_end *ends, size_t count,
                                cr_report *report) {
  meeting *meetings = NULL;
  CR_TRY(CR_ALLOCATE(meetings, count, report));
  cr_numbering places = {0};
  const cr_status status = add_meetings(body, ends, count, meetings, &places, report);
  cr_numbering_release(&places);
  free(meetings);
  return status;
}
