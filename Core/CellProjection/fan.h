// A cell's silhouette as fans and strips whose triangles each lie behind one face and before one.
#pragma once

#include "CellProjection/outline.h"
#include "CellProjection/projector.h"

enum { CR_FAN_POINTS = 12, CR_FAN_RUNS = 3, CR_FAN_VERTICES = 20 };

// A table writes each number as one hexadecimal digit. Take that of a tetrahedron that looks like a
// quadrangle:
//   {"0123 ", "0312", {{FAN, 1, "403120", "12 02 03 13"}}}
// Points 0 to 3 are its corners, and point 4 is where the edges 01 and 23 cross. The silhouette is
// 0 3 1 2. One fan runs round point 4. Its first triangle, 4 0 3, lies between the faces 1 and 2;
// the next, 4 3 1, between 0 and 2.
typedef struct {
  bool strip;         // or a fan
  int turn;           // -1 where it runs against face 0
  const char *points; // NULL after the last run
  const char *faces;  // two for each triangle, and a space
} cr_fan_run;

typedef struct {
  const char *crossings; // the points after the corners: two edges each, and a space
  const char *rim;       // the silhouette, turning as face 0 does
  cr_fan_run runs[CR_FAN_RUNS];
} cr_fan_table;

typedef struct {
  cr_case kind;
  const cr_fan_table *table;
  int point_count;
  double points[CR_FAN_POINTS][2];
  int faces[6]; // from the table's numbers to the cell's
  int turn;     // 1 where the table's face 0 is counter-clockwise, else -1
} cr_fan;

// A vertex of a run. From the third of each on, it ends a triangle.
typedef struct {
  int point;
  int colour;    // 0 to 2; those of a triangle differ
  int others[2]; // the triangle's earlier vertices, counter-clockwise; -1 where it ends none
  int faces[2];  // of the cell
} cr_fan_vertex;

// For a cell that is whole and not near. False where rounding leaves no case that fits.
bool cr_fan_classify(cr_fan *fan, const cr_outline *outline);

// Returns their number.
int cr_fan_list_vertices(const cr_fan *fan, cr_fan_vertex vertices[CR_FAN_VERTICES]);

// Moves the silhouette out by `margin` pixels, and every point to a multiple of `grain`. The
// rasteriser then misses no pixel of the cell. False where that would fold the fan over.
bool cr_fan_widen(cr_fan *fan, const cr_fan_vertex *vertices, int count, double margin,
                  double grain);
