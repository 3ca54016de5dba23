// The careful way through a cell: each ray is clipped against the faces' planes in doubles. It
// serves wherever floats on the screen would not do: rays that graze a face, needles, cells at the
// source, and pushbroom views.
#pragma once

#include "RayCast/segments.h"

enum { MAX_PLANES = 12 };

// Everything is in view coordinates, measured from the first corner.
typedef struct {
  int cell;
  double anchor[3], corners[8][3];
  cr_rectangle pixels;
  int plane_count;
  double planes[MAX_PLANES][4]; // the inside is positive
  unsigned unions;      // bit f: a point need only be inside one of the planes 2 f and 2 f + 1
  double frame[3][4];   // to the cell's local coordinates
  double origin, reach; // the first of those lies about that far from there
} cr_clipper;

// Sets the corners and the pixels; false where the cell covers none.
#define cr_clipper_init CR_FOR_TARGET(cr_clipper_init)
bool cr_clipper_init(cr_clipper *clipper, const cr_segment_queue *queue, int cell,
                     int corner_count);

#define cr_clipper_draw_packet CR_FOR_TARGET(cr_clipper_draw_packet)
void cr_clipper_draw_packet(const cr_clipper *clipper, cr_segment_queue *queue, int column,
                            int row);

#define cr_clipper_draw CR_FOR_TARGET(cr_clipper_draw)
void cr_clipper_draw(const cr_clipper *clipper, cr_segment_queue *queue);
