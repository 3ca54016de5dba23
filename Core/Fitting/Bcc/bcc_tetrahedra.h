// Numbers the points and the Delaunay tetrahedra of a body-centred cubic (BCC) lattice, so that a
// mesh can be cut from it without storing it whole.
//
// Each face between two cubes has four tetrahedra, made of the two centres and one edge of the
// face. Faces on the outside count too, so the centres have one more layer on every side.
#ifndef CR_BCC_TETRAHEDRA_H
#define CR_BCC_TETRAHEDRA_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
  size_t cubes[3]; // along each axis
  double origin[3], edge;
} cr_bcc_cubes;

size_t cr_bcc_point_count(const cr_bcc_cubes *lattice);
void cr_bcc_point(const cr_bcc_cubes *lattice, size_t id, double point[3]);

// Tetrahedra are numbered below this, with gaps.
size_t cr_bcc_tetrahedron_limit(const cr_bcc_cubes *lattice);

// False for a gap. The corners are in the order that has a positive volume.
bool cr_bcc_tetrahedron(const cr_bcc_cubes *lattice, size_t number, size_t ids[4]);

// The number of the tetrahedron that holds a point of the cubes.
size_t cr_bcc_locate(const cr_bcc_cubes *lattice, const double point[3]);

#endif
