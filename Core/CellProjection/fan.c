#include "CellProjection/fan.h"

#include <math.h>

// How far a sharp corner of the silhouette may move, and a hollow one, in margins.
#define LONGEST_TIP 200.0
#define LONGEST_NOTCH 1.5

int cr_fan_list_vertices(const cr_fan *fan, cr_fan_vertex vertices[CR_FAN_VERTICES]) {
  int count = 0;
  for (const cr_fan_run *run = fan->table->runs;
       run < fan->table->runs + CR_FAN_RUNS && run->points; run++)
    for (int i = 0, first = count; run->points[i]; i++, count++) {
      cr_fan_vertex *vertex = &vertices[count];
      *vertex = (cr_fan_vertex){
          cr_digit(run->points[i]), run->strip || i == 0 ? i % 3 : 1 + i % 2, {-1, -1}};
      const int oldest = run->strip ? count - 2 : first;
      // A strip repeats a point in order to turn.
      if (i < 2 || vertices[oldest].point == vertex->point)
        continue;
      const int swapped = (run->turn != fan->turn) != (run->strip && i % 2);
      vertex->others[swapped] = oldest;
      vertex->others[!swapped] = count - 1;
      for (int k = 0; k < 2; k++)
        vertex->faces[k] = fan->faces[run->faces[3 * (i - 2) + k] - '0'];
    }
  return count;
}

static bool move_rim(cr_fan *fan, double margin) {
  const char *rim = fan->table->rim;
  double normals[9][2]; // of the edge before each point, and of the last again
  int count = 0;
  for (; rim[count]; count++) {
    const double *a = fan->points[rim[count] - '0'],
                 *b = fan->points[rim[rim[count + 1] ? count + 1 : 0] - '0'];
    const double x = b[0] - a[0], y = b[1] - a[1], scale = fan->turn / sqrt(x * x + y * y);
    normals[count + 1][0] = y * scale;
    normals[count + 1][1] = -x * scale;
  }
  for (int i = 0; i < count; i++) {
    const double *before = normals[i ? i : count], *after = normals[i + 1];
    const bool hollow = (before[0] * after[1] - before[1] * after[0]) * fan->turn < 0;
    const double longest = hollow ? LONGEST_NOTCH : LONGEST_TIP;
    const double straightness = 1 + before[0] * after[0] + before[1] * after[1];
    if (!(straightness * longest * longest > 2))
      return false;
    for (int axis = 0; axis < 2; axis++)
      fan->points[rim[i] - '0'][axis] += margin / straightness * (before[axis] + after[axis]);
  }
  return true;
}

bool cr_fan_widen(cr_fan *fan, const cr_fan_vertex *vertices, int count, double margin,
                  double grain) {
  if (!move_rim(fan, margin))
    return false;
  // A sum this large has no bits below the grain.
  const double large = 0x1.8p52 * grain;
  for (int p = 0; p < fan->point_count; p++)
    for (int axis = 0; axis < 2; axis++)
      fan->points[p][axis] = (fan->points[p][axis] + large) - large;
  bool flat = true;
  for (const cr_fan_vertex *vertex = vertices; vertex < vertices + count; vertex++)
    if (vertex->others[0] >= 0)
      flat &= cr_screen_area(fan->points[vertices[vertex->others[0]].point],
                             fan->points[vertices[vertex->others[1]].point],
                             fan->points[vertex->point]) >= 0;
  return flat;
}
