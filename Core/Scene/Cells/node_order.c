// The order in which VTK lists the nodes of its Lagrange and Bezier cells.
#include "Scene/Cells/element.h"

#include <string.h>

// A simplex is listed shell by shell from the outside: corners, then edges, then faces.
typedef struct {
  int (*next)[4];
  int floor[4]; // the exponents that the shells outside have taken
} listing;

static void add(listing *list, int a, int share_of_a, int b, int share_of_b) {
  int *exponents = *list->next++;
  memcpy(exponents, list->floor, sizeof list->floor);
  exponents[a] += share_of_a;
  exponents[b] += share_of_b;
}

static void add_edge(listing *list, int a, int b, int degree) {
  for (int step = 1; step < degree; step++)
    add(list, a, degree - step, b, step);
}

static void add_face_interior(listing *list, const int corners[3], int degree) {
  listing face = *list;
  for (degree -= 3; degree >= 0; degree -= 3) {
    for (int v = 0; v < 3; v++)
      face.floor[corners[v]]++;
    for (int v = 0; v < (degree ? 3 : 1); v++)
      add(&face, corners[v], degree, 0, 0);
    for (int v = 0; v < 3; v++)
      add_edge(&face, corners[v], corners[(v + 1) % 3], degree);
  }
  list->next = face.next;
}

void cr_tetrahedron_nodes(int degree, int (*exponents)[4]) {
  static const int edges[6][2] = {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}};
  static const int faces[4][3] = {{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}};
  for (listing list = {.next = exponents}; degree >= 0; degree -= 4) {
    for (int v = 0; v < (degree ? 4 : 1); v++)
      add(&list, v, degree, 0, 0);
    for (int e = 0; e < 6; e++)
      add_edge(&list, edges[e][0], edges[e][1], degree);
    for (int f = 0; f < 4; f++)
      add_face_interior(&list, faces[f], degree);
    for (int v = 0; v < 4; v++)
      list.floor[v]++;
  }
}

// Each letter is an axis: '0' and '1' are its ends, and '-' is every step between. x is fastest.
static int (*add_box(int (*next)[4], const char *part, const int degrees[3]))[4] {
  int low[3], high[3];
  for (int k = 0; k < 3; k++) {
    low[k] = part[k] == '-' ? 1 : (part[k] - '0') * degrees[k];
    high[k] = part[k] == '-' ? degrees[k] - 1 : low[k];
  }
  for (int z = low[2]; z <= high[2]; z++)
    for (int y = low[1]; y <= high[1]; y++)
      for (int x = low[0]; x <= high[0]; x++)
        memcpy(*next++, (const int[4]){x, y, z}, sizeof *next);
  return next;
}

void cr_hexahedron_nodes(const int degrees[3], int (*steps)[4]) {
  static const char parts[27][4] = {"000", "100", "110", "010", "001", "101", "111", "011", "-00",
                                    "1-0", "-10", "0-0", "-01", "1-1", "-11", "0-1", "00-", "10-",
                                    "11-", "01-", "0--", "1--", "-0-", "-1-", "--0", "--1", "---"};
  for (int part = 0; part < 27; part++)
    steps = add_box(steps, parts[part], degrees);
}

// The slots of the triangle's corners 0 to 2 among a wedge's steps, and corner 0 again.
static const int wedge_slots[4] = {3, 0, 1, 3};
enum { CORNERS, EDGES, INSIDE };

// One part of the triangle, on the levels from `low` to `high`.
static void add_prism(listing *list, int part, int degree, int low, int high) {
  for (int v = 0; v < (part == INSIDE ? 1 : 3); v++)
    for (list->floor[2] = low; list->floor[2] <= high; list->floor[2]++) {
      if (part == CORNERS)
        add(list, wedge_slots[v], degree, 0, 0);
      if (part == EDGES)
        add_edge(list, wedge_slots[v], wedge_slots[v + 1], degree);
      for (list->floor[1] = 1; part == INSIDE && list->floor[1] < degree; list->floor[1]++)
        add_edge(list, 3, 0, degree - list->floor[1]);
      list->floor[1] = 0;
    }
}

void cr_wedge_nodes(const int degrees[3], int (*steps)[4]) {
  listing list = {.next = steps};
  const int top = degrees[2];
  for (int part = CORNERS; part <= INSIDE + 1; part++) {
    for (int level = 0; level <= top && part <= INSIDE; level += top)
      add_prism(&list, part, degrees[0], level, level);
    if (part > CORNERS)
      add_prism(&list, part - 1, degrees[0], 1, top - 1);
  }
}
