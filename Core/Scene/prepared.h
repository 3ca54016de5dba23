// What the rest of the core sees of a scene. cellray/scene.h is its public side.
#pragma once

#include "Common/communicator.h"
#include "Scene/Cells/mesh_leaves.h"
#include "Scene/Cylinders/cylinder_set.h"
#include "cellray/scene.h"

// What is kept of one dataset.
typedef struct {
  size_t first_leaf, leaf_count;
  size_t solid_cells; // see cr_scene_summary
  cr_mesh_record mesh;
} cr_prepared_dataset;

// Cylinders are uniform matter, and are not leaves: a set expression needs all of a ray's intervals
// at once.
typedef struct {
  cr_cylinder_set set;
  int channels[CR_FIELDS]; // 0, 1, or the scene's bands
  double *values[CR_FIELDS];
  bool has_own_units; // see cr_cylinders
} cr_prepared_cylinders;

// Hashes of what a scene was made from, by which an update tells what has changed. Zero is unknown.
typedef struct {
  uint64_t cells, points, fields;
} cr_fingerprint;

struct cr_scene {
  cr_leaves leaves;
  size_t fixed_count; // the leaves after these were fitted to the fields, and go with them
  cr_prepared_dataset *datasets;
  size_t dataset_count;
  double tolerance;
  cr_fingerprint fingerprint;
  bool can_move; // every leaf can follow its points
  cr_prepared_cylinders *cylinders;
  size_t cylinder_count;

  cr_communicator *comm;     // NULL unless the scene is one rank's share
  struct cr_scene *regional; // see Parallel/radiographs.c
  double planes[6][4];       // of a scene that is a region: its sides, in the data's space
  int plane_count;

  // From here on it holds for the whole, also where other ranks hold some of it.
  cr_scene_summary summary;
  bool for_looks, has_secondary;
  bool shared;                                 // other ranks hold some of it
  double units[CR_FIELDS], offsets[CR_FIELDS]; // a value is offset + unit x what is stored
  double ranges[CR_FIELDS][2];
  double stored_range[2], highest_degree; // of the primary field's leaves
};

// Of one dataset more. The arrays' sizes must have been checked.
void cr_fingerprint_add_geometry(cr_fingerprint *fingerprint, const cr_source *source);
void cr_fingerprint_add_fields(cr_fingerprint *fingerprint, const cr_source *source);

// Replaces the scene's cylinders, adds them to its summary, and widens `ranges` by their matter.
cr_status cr_scene_prepare_cylinders(cr_scene *scene, const cr_scene_input *input,
                                     double ranges[CR_FIELDS][2], cr_loop progress);
void cr_scene_release_cylinders(cr_scene *scene);

// As cr_scene_move, for a caller who knows that nothing but the coordinates has changed.
bool cr_scene_follow(cr_scene *scene, const cr_part *parts, size_t part_count);
