// The order in which VTK lists the nodes of its Lagrange and Bezier cells.
#ifndef CR_NODE_ORDER_H
#define CR_NODE_ORDER_H

// Writes each node's exponents for the cell's points 0 to 3.
void cr_tetrahedron_nodes(int degree, int (*exponents)[4]);

// These write each node's steps along the three axes, then for a wedge the rest of its triangle's
// degree. A wedge's first two degrees are equal.
void cr_hexahedron_nodes(const int degrees[3], int (*steps)[4]);
void cr_wedge_nodes(const int degrees[3], int (*steps)[4]);

#endif
