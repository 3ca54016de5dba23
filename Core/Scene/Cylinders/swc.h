// Reads SWC: a row for each node of a forest, with its id, type, x, y, z, radius and parent. It is
// not installed, and may change with any release.
#ifndef CR_SWC_H
#define CR_SWC_H

#include "cellray/status.h"

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

// The nodes are in the order of their ids. A line runs from a root or a fork to the next fork or
// tip, and the lines are in the order of their second nodes.
typedef struct {
  size_t node_count, line_count, lone_count;
  double *points, *radii;
  int64_t *ids, *types;
  int64_t *offsets, *nodes; // line l has nodes[offsets[l] .. offsets[l + 1])
  int64_t *lone;            // roots without a child
} cr_swc;

// Of a whole file, in UTF-8, -16 or -32 or any code page.
cr_status cr_swc_parse(const void *bytes, size_t size, cr_swc *swc, cr_report *report);
void cr_swc_release(cr_swc *swc);

#ifdef __cplusplus
}
#endif
#endif
