// Set expressions over lines (Hall, section 3.2), parsed into terms in postfix order. Lines that
// are merely united become one operand, however many they are. So "(0 | 2..5) - 6" has the terms
// 0: the operand with the ranges [0, 1) and [2, 6); 1: the operand [6, 7); 2: term 0 less term 1.
#pragma once

#include "Common/report.h"

#include <stdint.h>

enum { CR_MAX_NESTING = 64, CR_MAX_OPERANDS = 1000, CR_MAX_TERMS = 2 * CR_MAX_OPERANDS - 1 };

typedef enum { CR_OPERAND, CR_UNION, CR_INTERSECTION, CR_DIFFERENCE } cr_operation;

typedef struct {
  cr_operation operation;
  uint32_t left, parent;           // the right side is the term before; the root has no parent
  size_t first_range, range_count; // of an operand
} cr_set_term;

typedef struct {
  size_t first, end;
} cr_line_range;

typedef struct {
  cr_set_term *terms; // in postfix order
  size_t count, capacity;
  cr_line_range *ranges;
  size_t range_count, range_capacity;
} cr_expression;

// A blank text is the union of all lines. Release the expression, also after a failure.
cr_status cr_expression_parse(cr_expression *expression, const char *text, size_t line_count,
                              cr_report *report);
void cr_expression_release(cr_expression *expression);

// On bits, each of which is one place.
static inline uint32_t cr_operation_apply(cr_operation operation, uint32_t left, uint32_t right) {
  return operation == CR_UNION ? left | right
                               : left & (operation == CR_INTERSECTION ? right : ~right);
}

// `values` has one for each term, all 0 outside every operand. Sets one operand's, and those that
// follow from it; the last is the expression's.
void cr_expression_set(const cr_expression *expression, uint8_t *values, size_t operand,
                       bool value);
