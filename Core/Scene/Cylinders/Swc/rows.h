// The rows of an SWC file, each checked by itself.
#ifndef CR_ROWS_H
#define CR_ROWS_H

#include "Common/report.h"

#include <stdint.h>

typedef struct {
  int64_t id, type, parent;
  double point[3], radius;
  size_t line; // of the file, from 1
} cr_swc_row;

// Zero it to start, and free() the rows.
typedef struct {
  cr_swc_row *rows;
  size_t count, capacity;
} cr_swc_rows;

// Of what cr_text_decode gives.
cr_status cr_swc_read_rows(const char *text, cr_swc_rows *rows, cr_report *report);

#endif
