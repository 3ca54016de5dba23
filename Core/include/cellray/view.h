// A view is the set of rays of one picture. Make it from a beam, a projection matrix or a camera.
#ifndef CELLRAY_VIEW_H
#define CELLRAY_VIEW_H

#include "status.h"

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { CR_MAX_RESOLUTION = 65536, CR_MAX_VIEWS = 1000000 };
#define CR_AUTOMATIC 1e299

typedef enum {
  CR_CONE,
  CR_PARALLEL,
  CR_PUSHBROOM, // a fan a row, its source moving with the row
  CR_PINHOLE,   // the cone's rays, travelled towards its apex
} cr_projection;

// An X-ray set-up. right = direction x up; the detector's up = right x direction.
typedef struct {
  cr_projection projection;
  double isocenter[3], direction[3], up[3];
  double source_to_isocenter, source_to_detector; // unused by CR_PARALLEL
  double detector_size[2];
  int resolution[2];
  double orbit_degrees; // turns the set-up, right-handed, about `up` through the isocenter
} cr_beam;

// A point P has view coordinates (a, b, depth) = rows (P - origin). It lies on the ray of pixel
// centre + (a, b), where a and b are divided by the depth along each axis that converges.
typedef struct {
  int size[2];
  bool converges[2];
  bool inward; // light travels towards lesser depths
  double origin[3], rows[3][3], centre[2];
  double metric[3][3]; // takes a step in view coordinates to the space that lengths are measured in
  double near;         // rays start at this depth
  const float *far;    // optional, borrowed: the depth at which each pixel's ray ends
  const float *starts; // optional, with `far`: a depth before which each pixel's ray meets nothing
} cr_view;

// Replaces zero distances and detector sizes by ones that show all of `bounds` (x0 x1 y0 y1 z0 z1)
// from any direction, in square pixels; and an isocenter of CR_AUTOMATIC by the bounds' centre.
void cr_beam_complete(cr_beam *beam, const double bounds[6]);

cr_status cr_view_from_beam(cr_view *view, const cr_beam *beam, cr_report *report);

// `matrix` holds P by rows: (i w, j w, w) = P (x, y, z, 1), or (i w, j, w) for CR_PUSHBROOM. It
// says itself whether the rays are parallel. They run where w > 0, unless all of `bounds` lies at w
// <= 0: P and -P are the same projection.
cr_status cr_view_from_matrix(cr_view *view, const double matrix[12], cr_projection projection,
                              const int resolution[2], const double bounds[6], cr_report *report);

void cr_view_to_matrix(const cr_view *view, double matrix[12]);

// OpenGL's matrices, by rows. Lengths are measured in eye space. `depths` holds the depth buffer
// (size[0] x size[1], 0 to 1); it is converted in place, and borrowed as the view's `far`.
cr_status cr_view_from_camera(cr_view *view, const double model_to_eye[16],
                              const double eye_to_clip[16], const int size[2], float *depths,
                              cr_report *report);

// Keeps only what lies on the positive side of every plane: a x + b y + c z + d, in the data's
// space. `depths` has room for two numbers a pixel, and is borrowed as `far` and `starts`. It may
// be the view's `far` already.
void cr_view_clip(cr_view *view, const double (*planes)[4], size_t count, float *depths);

#ifdef __cplusplus
}
#endif
#endif
