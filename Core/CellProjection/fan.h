// A cell's silhouette as fans and strips whose triangles each lie behind one face and before one.
#ifndef CR_FAN_H
#define CR_FAN_H

#include "CellProjection/outline.h"
#include "CellProjection/projector.h"

enum { CR_FAN_POINTS = 12, CR_FAN_RUNS = 3, CR_FAN_VERTICES = 20 };

// Numbers are written as one hexadecimal digit each.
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

static inline int cr_digit(char digit) {
  return digit <= '9' ? digit - '0' : digit - 'a' + 10;
}

#endif
