// A scene is matter prepared for rays: build it once for each change of the data, and picture it
// from any number of views, on any number of threads. It copies all that it needs.
#ifndef CELLRAY_SCENE_H
#define CELLRAY_SCENE_H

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
  size_t
      rough_cells; // solid cells that could not be brought within the tolerance, or are not closed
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

cr_scene_summary cr_scene_summarize(const cr_scene *scene);

#ifdef __cplusplus
}
#endif
#endif
