// Any text as an expression over lines.
#include "harness.h"

#include "Scene/Cylinders/expression.h"

#include <string.h>

enum { LINES = 100 };

static void evaluate(const cr_expression *expression) {
  REQUIRE(expression->count > 0);
  for (size_t i = 0; i < expression->range_count; i++)
    REQUIRE(expression->ranges[i].first < expression->ranges[i].end &&
            expression->ranges[i].end <= LINES);
  uint8_t *values = calloc(expression->count, 1);
  REQUIRE(values);
  for (int inside = 1; inside >= 0; inside--)
    for (size_t term = 0; term < expression->count; term++)
      if (expression->terms[term].operation == CR_OPERAND)
        cr_expression_set(expression, values, term, inside);
  REQUIRE(values[expression->count - 1] == 0);
  free(values);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  char *text = calloc(size + 1, 1);
  REQUIRE(text);
  cr_report report = {0};
  cr_expression expression;
  if (succeeds(cr_expression_parse(&expression, memcpy(text, bytes, size), LINES, &report),
               &report))
    evaluate(&expression);
  cr_expression_release(&expression);
  free(text);
  return 0;
}
