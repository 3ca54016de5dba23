#include "CellProjection/fan.h"

#include "Scene/Cells/hexahedra.h"

#include <math.h>
#include <string.h>

// How far a sharp corner of the silhouette may move, and a hollow one, in margins.
#define LONGEST_TIP 200.0
#define LONGEST_NOTCH 1.5

int cr_fan_list_vertices(const cr_fan *fan, cr_fan_vertex vertices[CR_FAN_VERTICES]) {
  int count = 0;
  for (const cr_fan_run *run = fan->table->runs;
       run < fan->table->runs + CR_FAN_RUNS && run->points; run++)
    for (int i = 0, first = count; run->points[i]; i++, count++) {
      cr_fan_vertex *vertex = &vertices[count];
      *vertex = (cr_fan_vertex){run->points[i] - (run->points[i] <= '9' ? '0' : 'a' - 10),
                                run->strip || i == 0 ? i % 3 : 1 + i % 2,
                                {-1, -1}};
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

// Tetrahedra follow Sadowsky, Cohen and Taylor, "Projected tetrahedra revisited" (2006); hexahedra,
// Max, "Hexahedron projection for curvilinear grids" (2007).

#define FAN false
#define STRIP true

// A tetrahedron's face lies opposite the corner of its number. A hexahedron's corners are in VTK's
// order; its faces are 0123, 4567, and then those on the edges 01, 12, 23 and 30.
static const cr_fan_table tables[CR_FAN_CASES] = {
    [CR_TRIANGLE_CASE] = {"", "123", {{FAN, 1, "01231", "03 01 02"}}},
    [CR_QUADRANGLE_CASE] = {"0123 ", "0312", {{FAN, 1, "403120", "12 02 03 13"}}},
    [CR_CASE_0] = {"0315 0326 7426 7415 ",
                   "01237654",
                   {{FAN, 1, "80129ab40", "02 03 03 35 35 25 25"},
                    {STRIP, -1, "45b6a7a392", "12 13 13 14 00 45 45 04"}}},
    [CR_CASE_1] = {"7401 7612 ",
                   "045623",
                   {{FAN, -1, "81540371", "12 12 25 05 05 01"},
                    {FAN, -1, "97326517", "04 04 34 13 13 01"}}},
    [CR_CASE_1A] = {"7412 7612 7415 ",
                    "045623",
                    {{FAN, 1, "962378a56", "34 04 04 01 13 13 13"},
                     {FAN, 1, "87301", "05 05 05"},
                     {FAN, 1, "a81045", "35 25 25 12"}}},
    [CR_CASE_1B] = {"7401 7601 7615 ",
                    "045623",
                    {{FAN, 1, "a56219845", "13 34 34 24 12 12 12"},
                     {FAN, 1, "91237", "04 04 04"},
                     {FAN, 1, "897304", "01 05 05 25"}}},
    [CR_CASE_1C] = {"7412 7612 1240 ",
                    "015623",
                    {{FAN, 1, "923784562", "04 04 01 13 13 13 34"},
                     {FAN, 1, "a73015487", "05 05 02 23 23 35 05"}}},
    [CR_CASE_1D] = {"7401 7601 0126 ",
                    "045123",
                    {{FAN, -1, "840379654", "25 05 05 01 12 12 12"},
                     {FAN, -1, "a69732156", "24 04 04 04 03 23 23"}}},
    [CR_CASE_2] = {"7401 6501 ",
                   "045123",
                   {{FAN, -1, "78032698", "05 05 04 04 01 01"},
                    {STRIP, 1, "04859162", "25 12 12 23 03 03"}}},
    [CR_CASE_4] = {"",
                   "0123",
                   {{FAN, -1, "40376510", "05 05 01 01 02 02"},
                    {FAN, -1, "673215", "04 04 03 03"}}},
};

// Appends the case's crossings to the corners. False if one does not exist.
static bool try_case(cr_fan *fan, cr_case kind, int corner_count) {
  int count = corner_count;
  for (const char *edges = tables[kind].crossings; *edges; edges += 5, count++) {
    const double *a = fan->points[edges[0] - '0'], *b = fan->points[edges[1] - '0'];
    const double *c = fan->points[edges[2] - '0'], *d = fan->points[edges[3] - '0'];
    const double from = cr_screen_area(c, d, a), to = cr_screen_area(c, d, b);
    if (from == to || from * to > 0 || cr_screen_area(a, b, c) * cr_screen_area(a, b, d) > 0)
      return false;
    for (int axis = 0; axis < 2; axis++)
      fan->points[count][axis] = a[axis] + from / (from - to) * (b[axis] - a[axis]);
  }
  fan->kind = kind;
  fan->table = &tables[kind];
  fan->point_count = count;
  return true;
}

// The eye's barycentric coordinates have the signs of the faces' areas on the screen.
static bool classify_tetrahedron(cr_fan *fan, const cr_outline *outline) {
  bool positive[4];
  int count = 0;
  for (int v = 0; v < 4; v++) {
    int c[3];
    cr_triangle_corners(4, 0, v, c);
    positive[v] =
        cr_screen_area(outline->screen[c[0]], outline->screen[c[1]], outline->screen[c[2]]) > 0;
    count += positive[v];
  }
  // The corners of the rarer sign come first: the thick vertex, or an edge through it.
  for (int v = 0, rare = 0, common = count == 2 ? 2 : 1; v < 4 && count % 4; v++) {
    const int place = positive[v] == (count <= 2) ? rare++ : common++;
    fan->faces[place] = v;
    memcpy(fan->points[place], outline->screen[v], sizeof fan->points[0]);
  }
  if (count % 4 == 0)
    return false;
  fan->turn = cr_screen_area(fan->points[1], fan->points[2], fan->points[3]) > 0 ? 1 : -1;
  return try_case(fan, count == 2 ? CR_QUADRANGLE_CASE : CR_TRIANGLE_CASE, 4);
}

// Makes `face`, from its corner `start` on, the table's 0123.
static void rotate(cr_fan *fan, const cr_outline *outline, int face, int start) {
  const int across = 1 << face / 2;
  fan->faces[0] = face;
  fan->faces[1] = face ^ 1;
  for (int i = 0; i < 4; i++) {
    const int corner = cr_hexahedron_faces[face][(start + i) % 4];
    const int side = 7 ^ across ^ corner ^ cr_hexahedron_faces[face][(start + i + 1) % 4];
    fan->faces[2 + i] = (side & 6) + ((corner & side) != 0);
    memcpy(fan->points[i], outline->screen[corner], sizeof fan->points[0]);
    memcpy(fan->points[4 + i], outline->screen[corner ^ across], sizeof fan->points[0]);
  }
  fan->turn = cr_screen_area(fan->points[0], fan->points[1], fan->points[2]) > 0 ? 1 : -1;
}

// A bit for each corner of the face whose neighbour off the face looks to be inside it.
static unsigned find_inside(const cr_outline *outline, int face) {
  const int *corners = cr_hexahedron_faces[face];
  unsigned inside = 0;
  for (int i = 0; i < 4; i++) {
    int left = 0;
    for (int edge = 0; edge < 4; edge++)
      left +=
          cr_screen_area(outline->screen[corners[edge]], outline->screen[corners[(edge + 1) % 4]],
                         outline->screen[corners[i] ^ 1 << face / 2]) > 0;
    inside |= (unsigned)(left % 4 == 0) << i;
  }
  return inside;
}

static bool classify_hexahedron(cr_fan *fan, const cr_outline *outline) {
  for (int face = 0; face < 6; face++) {
    const unsigned inside = find_inside(outline, face);
    for (int start = 0; start < 4 && inside; start++) {
      // Bit i stands for the table's corner 4 + i.
      const unsigned turned = (inside * 17 >> start) & 15;
      if (turned != 8 && turned != 12 && turned != 15)
        continue;
      rotate(fan, outline, face, start);
      if (turned != 8)
        return try_case(fan, turned == 12 ? CR_CASE_2 : CR_CASE_4, 8);
      for (cr_case kind = CR_CASE_1; kind <= CR_CASE_1D; kind++)
        if (try_case(fan, kind, 8))
          return true;
    }
    if (inside)
      return false;
  }
  for (int rotation = 0; rotation < 24; rotation++) {
    rotate(fan, outline, rotation / 4, rotation % 4);
    if (try_case(fan, CR_CASE_0, 8))
      return true;
  }
  return false;
}

bool cr_fan_classify(cr_fan *fan, const cr_outline *outline) {
  return outline->count == 4 ? classify_tetrahedron(fan, outline)
                             : classify_hexahedron(fan, outline);
}
