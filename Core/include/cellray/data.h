// Borrowed views of the caller's data. The core reads them during a call and keeps no pointer
// into them, unless a function says otherwise. Layouts are VTK's, so nothing needs converting.
#ifndef CELLRAY_DATA_H
#define CELLRAY_DATA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
  CR_FLOAT32,
  CR_FLOAT64,
  CR_INT8,
  CR_UINT8,
  CR_INT16,
  CR_UINT16,
  CR_INT32,
  CR_UINT32,
  CR_INT64,
  CR_UINT64,
} cr_type;

// Tuples of `components` numbers, one after another. All zero means absent.
typedef struct {
  const void *data;
  cr_type type;
  size_t tuples;
  int components;
} cr_array;

typedef enum {
  CR_AT_POINTS,
  CR_AT_CELLS,
  // A tuple a tetrahedron: (d+1)(d+2)(d+3)/6 coefficients in descending lexicographic order of
  // the exponents of the cell's points 0 to 3.
  CR_BERNSTEIN,
} cr_location;

enum { CR_MAX_DEGREE = 8, CR_MAX_BANDS = 1024, CR_MAX_CELL_DEGREE = 16 };
enum { CR_MAGNITUDE = -1, CR_ALL_COMPONENTS = -2 };
#define CR_MAX_COORDINATE 1e30

// A NaN value is empty space.
typedef struct {
  cr_array values;
  cr_location location;
  int component;   // from 0, or CR_MAGNITUDE, or CR_ALL_COMPONENTS as bands; not for CR_BERNSTEIN
  bool hounsfield; // read v as 1 + v/1000; samples (but not coefficients) below -1000 as 0
  // Optional, beside values at a grid's points: those at its cells' centres. That is a BCC lattice.
  cr_array centres;
} cr_field;

// How a BCC lattice is read between its samples. The middle three depend on the view.
typedef enum {
  CR_BARYCENTRIC,
  CR_BILINEAR,
  CR_BILINEAR_PLUS_SPATIAL,
  CR_SHEARED_TRILINEAR,
  CR_BOX_SPLINE,
} cr_reconstruction;

// Cells whose flag shares a bit with `mask` are left out. `flags` may be NULL.
typedef struct {
  const uint8_t *flags;
  uint8_t mask;
} cr_hidden;

typedef struct {
  cr_array points;       // three components
  cr_array offsets;      // cell c owns connectivity[offsets[c] .. offsets[c + 1])
  cr_array connectivity; // point ids
  const uint8_t *types;  // VTK's cell type numbers
  size_t cell_count;
  cr_hidden hidden_cells;
  // A structured grid gives its points along each axis here, and no offsets, ids or types.
  int lattice[3];
  // For polyhedra and convex point sets: faces[face_offsets[c]] is the number of faces, and each
  // follows as its number of points and their ids.
  cr_array face_offsets, faces;
  cr_array degrees; // optional: three a cell, for Lagrange and Bezier hexahedra and wedges
  cr_array weights; // optional: one a point, for rational Bezier cells
  // Optional, both or neither: what cr_mesh_stamp wrote. They show when cells were cut since.
  cr_array point_keys, cell_keys;
  // Optional, for a piece of a larger mesh: each point's id in that. Faces are split by them.
  cr_array global_ids;
} cr_mesh;

// Point (i, j, k) lies at origin + i steps[0] + j steps[1] + k steps[2]; i varies fastest.
typedef struct {
  int size[3]; // points along each axis
  double origin[3];
  double steps[3][3];
  cr_hidden hidden_cells;
} cr_grid;

#endif
