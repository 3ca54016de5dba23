#include "Fitting/Bernstein/nodes.h"

#include "Common/memory.h"
#include "Common/numbering.h"

// The corners that have a share in the node, in ascending order, and those shares.
static cr_key node_key(const uint32_t corners[4], const int exponents[4]) {
  cr_key key = {0};
  for (int v = 0; v < 4; v++) {
    int place = 0;
    for (int other = 0; other < 4; other++)
      place += exponents[other] && corners[other] < corners[v];
    if (exponents[v]) {
      key.words[place / 2] |= (uint64_t)corners[v] << 32 * (place % 2);
      key.words[2] += (uint64_t)exponents[v] << 8 * place;
    }
  }
  return key;
}

static cr_status share(const cr_mesh *mesh, const cr_basis *basis, cr_numbering *places,
                       cr_numbering *keys, uint32_t *numbers, cr_report *report) {
  for (size_t cell = 0; cell < mesh->cell_count; cell++) {
    double points[4][3];
    uint32_t corners[4];
    cr_mesh_corners(mesh, cell, 4, points);
    for (int v = 0; v < 4; v++)
      CR_TRY(cr_numbering_add(places, cr_key_of_point(points[v]), &corners[v], report));
    for (int i = 0; i < basis->count; i++)
      CR_TRY(cr_numbering_add(keys, node_key(corners, basis->exponents[i]), numbers++, report));
  }
  return CR_OK;
}

cr_status cr_nodes_number(const cr_mesh *mesh, const cr_basis *basis, bool shared, cr_nodes *nodes,
                          cr_report *report) {
  *nodes = (cr_nodes){.count = mesh->cell_count * (size_t)basis->count};
  if (nodes->count > INT32_MAX)
    return CR_FAIL(report, CR_TOO_LARGE, "%zu coefficients are past the limit of %d.", nodes->count,
                   INT32_MAX);
  CR_TRY(CR_ALLOCATE(nodes->numbers, nodes->count, report));
  if (!shared) {
    for (size_t i = 0; i < nodes->count; i++)
      nodes->numbers[i] = (uint32_t)i;
    return CR_OK;
  }
  cr_numbering places = {0}, keys = {0};
  const cr_status status = share(mesh, basis, &places, &keys, nodes->numbers, report);
  nodes->count = keys.count;
  cr_numbering_release(&places);
  cr_numbering_release(&keys);
  return status;
}
