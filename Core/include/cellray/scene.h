// A scene is data prepared for rays: update it for each change of the data, and picture it from any
// number of views, on any number of threads. It copies all that it needs.
//
// cr_scene_update does everything. cr_scene_create and cr_scene_move are its short forms for
// radiographs of meshes and images.
#ifndef CELLRAY_SCENE_H
#define CELLRAY_SCENE_H

#include "cylinders.h"
#include "data.h"
#include "status.h"

#ifdef __cplusplus
extern "C" {
#endif

#define CR_DEFAULT_TOLERANCE 1e-3
#define CR_MIN_TOLERANCE 1e-6
enum { CR_MAX_LOWERED_CELLS = 50000000 }; // that the curved cells of one mesh may become

typedef struct cr_scene cr_scene;

// One dataset: set `mesh` or `grid`. A field has one band or as many as the scene has.
typedef struct {
  const cr_mesh *mesh;
  const cr_grid *grid;
  cr_field attenuation; // absent: the constant 1
  cr_field emission;    // absent: none
  cr_reconstruction reconstruction;
} cr_part;

typedef struct {
  size_t solid_cells; // 3D cells that were given, hidden and empty ones too
  size_t flat_cells;  // cells of fewer dimensions, which are skipped
  size_t drawn_cells; // what the solid cells became
  size_t rough_cells; // solid cells that are not within the tolerance, or are not closed
  size_t bytes;
  int bands;
  bool emits;
  double range[2];  // of the attenuation's values, or of its coefficients
  double bounds[6]; // of the drawn cells
} cr_scene_summary;

// Cells that are not polynomials on straight sides are approximated, to within `tolerance` times
// the field's range and the cell's size.
cr_status cr_scene_create(cr_scene **scene, const cr_part *parts, size_t part_count,
                          double tolerance, cr_report *report);
void cr_scene_destroy(cr_scene *scene);

// Follows points that have moved, much faster than making the scene anew. That works for linear
// tetrahedra that all have a volume, where nothing else has changed. Otherwise it returns false,
// and changes nothing.
bool cr_scene_move(cr_scene *scene, const cr_part *parts, size_t part_count);

// A mesh or an image: set `mesh` or `grid`. An absent attenuation, or scalars, is the constant 1.
typedef struct {
  size_t size;
  const cr_mesh *mesh;
  const cr_grid *grid;
  cr_reconstruction reconstruction;
  // For radiographs and for fitting. Each has one band, or as many as the scene has.
  cr_field attenuation, emission;
  // For looks. Both maps read `scalars`, unless the opacity has a field of its own.
  cr_field scalars, opacity_scalars;
} cr_dataset;

typedef struct {
  size_t size;
  const cr_dataset *datasets;
  size_t dataset_count;
  double tolerance; // see cr_scene_create; CR_DEFAULT_TOLERANCE will do
  // For volume.h, and for nothing else. A NaN then has the maps' colour and opacity for NaN.
  bool for_looks;
  const struct cr_communicator *communicator; // optional: see parallel.h
  const cr_cylinders *cylinders;              // not for looks; every update prepares them again
  size_t cylinder_count;
} cr_scene_input;

// What an update had to redo.
enum { CR_NEW_GEOMETRY = 1, CR_MOVED_POINTS = 2, CR_NEW_FIELDS = 4 };

// Makes `*scene` if it is NULL, and otherwise keeps its geometry where it can. The contents of
// the arrays decide, not their addresses: another array, time step or `for_looks` on the same cells
// and points keeps the geometry, and linear tetrahedra follow their points. `redone` is optional.
// After a failure the scene is destroyed, and `*scene` is NULL.
cr_status cr_scene_update(cr_scene **scene, const cr_scene_input *input, unsigned *redone,
                          cr_report *report);

cr_scene_summary cr_scene_summarize(const cr_scene *scene);

#ifdef __cplusplus
}
#endif
#endif
