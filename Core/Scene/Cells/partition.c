// A binary space partition (Thibault and Naylor, 1987): a region with no face left in it is inside
// if it lies behind the last face that cut it.
#include "Scene/Cells/tetrahedra.h"

#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/Cells/faces.h"

#include <string.h>

enum { MAX_CORNERS = 48, MAX_TRIANGLES = 1000, BOX_PLANES = 6 };
#define THIN 1e-10

// Coordinates are measured from the cell's first node, in units of its size.
typedef struct {
  int count;
  double plane[4]; // positive inside
  double corners[MAX_CORNERS][3];
} polygon;

typedef struct {
  cr_cell *cell;
  double size;
  double (*planes)[4]; // of the current region
  bool adds;           // or only measures
  double volume;
} partition;

// Keeps the side where `side` times the plane is positive; nothing of a polygon in the plane.
static void clip(const polygon *whole, const double plane[4], double side, polygon *part) {
  double heights[MAX_CORNERS];
  bool reaches = false;
  for (int i = 0; i < whole->count; i++) {
    const double height = side * cr_plane_value(plane, whole->corners[i]);
    heights[i] = fabs(height) < THIN ? 0 : height;
    reaches |= heights[i] > 0;
  }
  memcpy(part->plane, whole->plane, sizeof part->plane);
  part->count = 0;
  for (int i = 0; i < whole->count && reaches && part->count + 2 <= MAX_CORNERS; i++) {
    const int next = (i + 1) % whole->count;
    if (heights[i] >= 0)
      memcpy(part->corners[part->count++], whole->corners[i], sizeof(double[3]));
    if (heights[i] * heights[next] < 0) {
      double along[3];
      cr_subtract(whole->corners[next], whole->corners[i], along);
      cr_add_scaled(whole->corners[i], heights[i] / (heights[i] - heights[next]), along,
                    part->corners[part->count++]);
    }
  }
}

// What the other planes of the region leave of plane `number`.
static polygon region_face(const partition *self, int plane_count, int number) {
  const double *plane = self->planes[number];
  double axes[2][3];
  cr_cross(plane, fabs(plane[0]) < 0.5 ? (const double[3]){1} : (const double[3]){0, 1}, axes[0]);
  cr_cross(plane, axes[0], axes[1]);
  polygon face = {.count = 4}, rest;
  for (int i = 0; i < 4; i++)
    for (int k = 0; k < 3; k++)
      face.corners[i][k] = -plane[3] * plane[k] + (i < 2 ? 8 : -8) * axes[i % 2][k];
  for (int other = plane_count - 1; other >= 0 && face.count; other--)
    if (other != number) {
      clip(&face, self->planes[other], 1, &rest);
      face = rest;
    }
  return face;
}

// Joins the faces to one corner.
static cr_status fill_region(partition *self, int plane_count) {
  double apex[3] = {0};
  bool has_apex = false;
  for (int number = plane_count - 1; number >= 0; number--) {
    const polygon face = region_face(self, plane_count, number);
    if (face.count && !has_apex)
      memcpy(apex, face.corners[0], sizeof apex);
    has_apex |= face.count > 0;
    for (int i = 1; i + 1 < face.count && cr_plane_value(self->planes[number], apex) > THIN; i++) {
      const double *corners[4] = {apex, face.corners[0], face.corners[i], face.corners[i + 1]};
      self->volume += fabs(cr_tetrahedron_volume(corners[0], corners[1], corners[2], corners[3]));
      double points[4][3];
      int nodes[4];
      for (int v = 0; v < 4; v++) {
        cr_add_scaled(self->cell->nodes, self->size, corners[v], points[v]);
        corners[v] = points[v];
        nodes[v] = CR_INNER_POINT;
      }
      if (self->adds)
        CR_TRY(cr_tetrahedron_add(self->cell, corners, nodes, 1, 0, NULL));
    }
  }
  return CR_OK;
}

static cr_status divide(partition *self, const polygon *faces, size_t count, int plane_count) {
  polygon *parts = NULL;
  CR_TRY(cr_memory_allocate_aligned(&parts, count, sizeof *parts, self->cell->report));
  const double *plane = faces[count / 2].plane;
  cr_status status = CR_OK;
  for (int side = 1; side >= -1 && status == CR_OK; side -= 2) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
      clip(&faces[i], plane, side, &parts[kept]);
      kept += i != count / 2 && parts[kept].count > 2;
    }
    for (int k = 0; k < 4; k++)
      self->planes[plane_count][k] = side * plane[k];
    if (kept)
      status = divide(self, parts, kept, plane_count + 1);
    else if (side > 0)
      status = fill_region(self, plane_count + 1);
  }
  free(parts);
  return status;
}

static size_t list_faces(const partition *self, const cr_faces *surface, double winding,
                         polygon *faces) {
  size_t count = 0;
  for (size_t t = 0; t < surface->count; t++) {
    polygon *face = &faces[count];
    face->count = 3;
    for (int v = 0; v < 3; v++)
      for (int k = 0; k < 3; k++)
        face->corners[v][k] =
            (cr_cell_node(self->cell, (size_t)surface->triangles[t][v])[k] - self->cell->nodes[k]) /
            self->size;
    cr_triangle_normal(face->corners[0], face->corners[winding > 0 ? 2 : 1],
                       face->corners[winding > 0 ? 1 : 2], face->plane);
    count += cr_normalize(face->plane) > THIN;
    face->plane[3] = -cr_dot(face->plane, face->corners[0]);
  }
  return count;
}

static cr_status run(partition *self, const cr_faces *surface, double volume, polygon **faces) {
  cr_cell *cell = self->cell;
  CR_TRY(CR_ALLOCATE(*faces, surface->count, cell->report));
  CR_TRY(CR_ALLOCATE(self->planes, surface->count + BOX_PLANES, cell->report));
  for (size_t v = 0; v < cell->size; v++)
    self->size = cr_max(self->size, cr_distance(cell->nodes, cr_cell_node(cell, v)));
  for (int p = 0; p < BOX_PLANES; p++) {
    self->planes[p][p / 2] = p % 2 ? -1 : 1;
    self->planes[p][3] = 1.5;
  }
  const size_t count = list_faces(self, surface, volume, *faces);
  if (count)
    CR_TRY(divide(self, *faces, count, BOX_PLANES));
  self->adds = fabs(self->volume * pow(self->size, 3) - fabs(volume)) < 1e-6 * fabs(volume);
  return self->adds ? divide(self, *faces, count, BOX_PLANES) : CR_OK;
}

cr_status cr_partition_split(cr_cell *source, double volume, bool *added) {
  const cr_faces *surface = source->faces;
  partition self = {.cell = source};
  polygon *faces = NULL;
  const cr_status status =
      surface->count <= MAX_TRIANGLES ? run(&self, surface, volume, &faces) : CR_OK;
  *added = self.adds;
  CR_FREE(faces, self.planes);
  return status;
}
