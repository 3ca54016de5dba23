#include "Mesh/node_order.h"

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
