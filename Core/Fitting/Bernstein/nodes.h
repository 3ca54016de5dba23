// Which coefficients of neighbouring tetrahedra belong to the same place.
#ifndef CR_NODES_H
#define CR_NODES_H

#include "Common/bernstein.h"
#include "Common/datasets.h"

typedef struct {
  uint32_t *numbers; // for each coefficient of each cell; the caller frees it
  size_t count;
} cr_nodes;

// Without `shared`, every coefficient has a number of its own.
cr_status cr_nodes_number(const cr_mesh *mesh, const cr_basis *basis, bool shared, cr_nodes *nodes,
                          cr_report *report);

#endif
