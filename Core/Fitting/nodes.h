// Which coefficients of neighbouring tetrahedra belong to the same place.
#ifndef CR_FITTING_NODES_H
#define CR_FITTING_NODES_H

#include "Mesh/mesh.h"
#include "Polynomial/bernstein.h"

typedef struct {
  uint32_t *numbers; // for each coefficient of each cell; the caller frees it
  size_t count;
} cr_nodes;

// Without `shared`, every coefficient has a number of its own.
cr_status cr_nodes_number(const cr_mesh *mesh, const cr_basis *basis, bool shared, cr_nodes *nodes,
                          cr_report *report);

#endif
