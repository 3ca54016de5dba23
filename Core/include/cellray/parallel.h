// Scenes whose data is spread over several processes, such as the ranks of an MPI job.
//
// A scene that is made with a communicator is shared: each rank holds its own cells, and the
// summary is that of the whole. Every rank must then make the same calls with it, and all get the
// same status. All ranks are one program on one kind of machine.
#ifndef CELLRAY_PARALLEL_H
#define CELLRAY_PARALLEL_H

#include "scene.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { CR_SUM, CR_LARGEST } cr_combination;

// All that the core needs of MPI. A scene copies it, and uses `context` for as long as it is
// shared.
typedef struct cr_communicator {
  size_t size;
  int rank, rank_count;
  void *context;
  // MPI_Allreduce, in place. The type is CR_FLOAT32 or CR_FLOAT64.
  void (*combine)(void *context, void *values, size_t count, cr_type type, cr_combination how);
  // MPI_Bcast.
  void (*broadcast)(void *context, void *bytes, size_t count, int from);
  // MPI_Sendrecv. The partner is another rank, and makes the same call.
  void (*swap)(void *context, int partner, const void *sent, size_t sent_bytes, void *received,
               size_t received_bytes);
} cr_communicator;

// What needs an order along a ray, or the data round a place, is done region by region. A region is
// a box for each rank: x0 x1 y0 y1 z0 z1. A side may be infinite, and with x0 > x1 it is empty.

// Writes regions that tile space, each with about the same share of a shared scene.
cr_status cr_scene_divide(const cr_scene *scene, double (*regions)[6], cr_report *report);

// Makes a scene of this rank alone, with the cells of all ranks that reach into its region. They
// travel whole and prepared. Its summary stays that of the whole.
// `data_to_regions` is optional: 3 x 4 by rows, from the data's space to that of the regions.
// With `tiles`, the regions tile a box, and the outer ones also take all that lies beyond it.
// Without, they may overlap.
cr_status cr_scene_distribute(cr_scene **regional, const cr_scene *scene,
                              const double (*regions)[6], const double *data_to_regions, bool tiles,
                              cr_report *report);

// Writes the sides of such a scene's region for cr_view_clip, and returns their number.
int cr_scene_region_planes(const cr_scene *regional, double planes[6][4]);

#ifdef __cplusplus
}
#endif
#endif
