// From the rows of an SWC file to its trees.
#include "Scene/Cylinders/Swc/swc.h"

#include "Common/memory.h"
#include "Scene/Cylinders/Swc/rows.h"
#include "Scene/Cylinders/Swc/text.h"

#include <inttypes.h>
#include <string.h>

#define NONE SIZE_MAX

typedef struct {
  size_t parent, child; // any one child
  size_t child_count;
  size_t walk; // the number plus one of the node whose walk to the root came by first
} node;

static int by_id(const void *a, const void *b) {
  const cr_swc_row *first = a, *second = b;
  return (first->id > second->id) - (first->id < second->id);
}

static int by_id_and_line(const void *a, const void *b) {
  const cr_swc_row *first = a, *second = b;
  return first->id != second->id ? by_id(a, b)
                                 : (first->line > second->line) - (first->line < second->line);
}

static cr_status link_parents(const cr_swc_rows *table, node *nodes, cr_report *report) {
  const cr_swc_row *rows = table->rows;
  // Some programs count from 1, and give a root the parent 0.
  int64_t none = rows[0].id > 0 ? 0 : -1;
  for (size_t i = 0; i < table->count; i++) {
    none = rows[i].parent == -1 ? -1 : none;
    if (i && rows[i].id == rows[i - 1].id)
      return CR_FAIL(report, CR_BAD_INPUT, "line %zu: the id %" PRId64 " is also that of line %zu.",
                     rows[i].line, rows[i].id, rows[i - 1].line);
  }
  for (size_t i = 0; i < table->count; i++) {
    nodes[i].parent = NONE;
    if (rows[i].parent == none)
      continue;
    const cr_swc_row *parent =
        bsearch(&(cr_swc_row){rows[i].parent}, rows, table->count, sizeof *rows, by_id);
    if (!parent)
      return CR_FAIL(report, CR_BAD_INPUT,
                     "line %zu: the parent %" PRId64 " is missing: no row has that id.",
                     rows[i].line, rows[i].parent);
    nodes[i].parent = (size_t)(parent - rows);
    nodes[nodes[i].parent].child = i;
    nodes[nodes[i].parent].child_count++;
  }
  return CR_OK;
}

static cr_status refuse_cycles(const cr_swc_rows *table, node *nodes, cr_report *report) {
  for (size_t start = 0; start < table->count; start++) {
    size_t at = start;
    for (; at != NONE && !nodes[at].walk; at = nodes[at].parent)
      nodes[at].walk = start + 1;
    if (at != NONE && nodes[at].walk == start + 1)
      return CR_FAIL(report, CR_BAD_INPUT,
                     "line %zu: the node %" PRId64
                     " is its own ancestor: the parents form a cycle.",
                     table->rows[at].line, table->rows[at].id);
  }
  return CR_OK;
}

static cr_status write_trees(const cr_swc_rows *table, const node *nodes, cr_swc *swc,
                             cr_report *report) {
  const size_t count = swc->node_count = table->count;
  CR_TRY(CR_ALLOCATE(swc->points, 3 * count, report));
  CR_TRY(CR_ALLOCATE(swc->radii, count, report));
  CR_TRY(CR_ALLOCATE(swc->ids, count, report));
  CR_TRY(CR_ALLOCATE(swc->types, count, report));
  CR_TRY(CR_ALLOCATE(swc->offsets, count + 1, report));
  CR_TRY(CR_ALLOCATE(swc->nodes, 2 * count, report));
  CR_TRY(CR_ALLOCATE(swc->lone, count, report));
  int64_t length = 0;
  for (size_t i = 0; i < count; i++) {
    const cr_swc_row *row = &table->rows[i];
    memcpy(swc->points + 3 * i, row->point, sizeof row->point);
    swc->radii[i] = row->radius;
    swc->ids[i] = row->id;
    swc->types[i] = row->type;
    const size_t parent = nodes[i].parent;
    if (parent == NONE && !nodes[i].child_count)
      swc->lone[swc->lone_count++] = (int64_t)i;
    if (parent == NONE || (nodes[parent].parent != NONE && nodes[parent].child_count == 1))
      continue;
    swc->nodes[length++] = (int64_t)parent;
    for (size_t at = i; at != NONE; at = nodes[at].child_count == 1 ? nodes[at].child : NONE)
      swc->nodes[length++] = (int64_t)at;
    swc->offsets[++swc->line_count] = length;
  }
  return CR_OK;
}

static cr_status build(cr_swc_rows *table, node **nodes, cr_swc *swc, cr_report *report) {
  qsort(table->rows, table->count, sizeof *table->rows, by_id_and_line);
  CR_TRY(CR_ALLOCATE(*nodes, table->count, report));
  CR_TRY(link_parents(table, *nodes, report));
  CR_TRY(refuse_cycles(table, *nodes, report));
  return write_trees(table, *nodes, swc, report);
}

cr_status cr_swc_parse(const void *bytes, size_t size, cr_swc *swc, cr_report *report) {
  *swc = (cr_swc){0};
  char *text = NULL;
  CR_TRY(cr_text_decode(bytes, size, &text, report));
  cr_swc_rows table = {0};
  node *nodes = NULL;
  cr_status status = cr_swc_read_rows(text, &table, report);
  free(text);
  if (status == CR_OK)
    status = build(&table, &nodes, swc, report);
  free(nodes);
  free(table.rows);
  if (status != CR_OK)
    cr_swc_release(swc);
  return status;
}

void cr_swc_release(cr_swc *swc) {
  free(swc->points);
  free(swc->radii);
  free(swc->ids);
  free(swc->types);
  free(swc->offsets);
  free(swc->nodes);
  free(swc->lone);
  *swc = (cr_swc){0};
}
