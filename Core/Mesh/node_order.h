// The order in which VTK lists the nodes of its Lagrange and Bezier cells.
#ifndef CR_MESH_NODE_ORDER_H
#define CR_MESH_NODE_ORDER_H

// Writes each node's exponents for the cell's points 0 to 3.
void cr_tetrahedron_nodes(int degree, int (*exponents)[4]);

#endif
