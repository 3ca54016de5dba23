// GLSL that depends on the degree of the fields.
#include "CellProjection/projector.h"

#include "Common/bernstein.h"
#include "Common/gauss.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define APPEND(text, ...)                                                                          \
  snprintf((text) + strlen(text), CR_MACRO_BYTES - strlen(text), __VA_ARGS__)

// Whole numbers with an exponent, because a decimal point would depend on the locale.
static void write_rows(const char *name, const char *suffix, const float *rows, int row_count,
                       int count, char *text) {
  APPEND(text, "#define %s_%s float[](", name, suffix);
  for (int i = 0; i < row_count * count; i++)
    APPEND(text, "%s%llde-12", i ? ", " : "",
           llround(1e12 * rows[i / count * CR_MAX_COLLOCATION + i % count]));
  APPEND(text, ")\n");
}

void cr_shader_write_rule(const char *name, int count, char text[CR_MACRO_BYTES]) {
  cr_collocation rule;
  cr_collocation_init(&rule, count);
  *text = 0;
  write_rows(name, "NODES", rule.nodes, 1, count, text);
  write_rows(name, "WEIGHTS", rule.weights, 1, count, text);
  write_rows(name, "POWERS", (const float *)rule.powers, count, count, text);
  write_rows(name, "INTEGRALS", (const float *)rule.integrals, count, count, text);
}

// p holds the powers of the remaining coordinate, and TIMES multiplies by a local coordinate.
static void write_horner(int left, int exponents[4], int axis, char *text) {
  if (axis == 3) {
    APPEND(text, "T(%d) * p[%d]", cr_bernstein_index(exponents), left);
    return;
  }
  for (int power = left; power > 0; power--)
    APPEND(text, "TIMES(");
  for (int power = left; power >= 0; power--) {
    if (power < left)
      APPEND(text, ", %d) + ", axis);
    exponents[axis + 1] = power;
    write_horner(left - power, exponents, axis + 1, text);
  }
}

void cr_shader_write_horner(int degree, char text[CR_MACRO_BYTES]) {
  *text = 0;
  write_horner(degree, (int[4]){0}, 0, text);
}
