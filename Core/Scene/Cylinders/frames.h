// How a contour is held along a line. Frenet's frame is undefined where a line is straight, and
// flips where it inflects; this one turns only about the hinge of each bend.
#ifndef CR_FRAMES_H
#define CR_FRAMES_H

#include "Scene/Cylinders/lines.h"

// Hinge, outward and middle are a right-handed frame. The line comes along
// cos(half) middle + sin(half) outward, and leaves along the mirror image.
typedef struct {
  double hinge[3], outward[3], middle[3];
  double cosine, sine; // of half the angle
} cr_bend;

cr_bend cr_bend_between(const double coming[3], const double leaving[3]);

// The direction at `share` of the way round, from 0 to 1.
void cr_bend_direction(const cr_bend *bend, double share, double direction[3]);

// The unit vector across a unit direction that is nearest to `wish`, which may be zero.
void cr_frame_across(const double direction[3], const double wish[3], double across[3]);

// Right-handed about the direction, between two unit vectors across it.
double cr_frame_angle(const double direction[3], const double from[3], const double to[3]);
void cr_frame_turn(const double direction[3], const double from[3], double radians, double to[3]);

// Fills `axes`. A line that starts where an earlier one ends goes on from that one's contour.
cr_status cr_frames_carry(cr_lines *sections, cr_report *report);

#endif
