// Reading the caller's fields.
#ifndef CR_FIELD_H
#define CR_FIELD_H

#include "Common/arrays.h"
#include "Common/report.h"

#include <math.h>

// An absent field passes.
cr_status cr_field_check(const cr_field *field, size_t points, size_t cells, cr_report *report);

int cr_field_bands(const cr_field *field);

// Widens `range` to the values of every band that are finite.
void cr_field_add_range(const cr_field *field, double range[2]);

static inline bool cr_field_is_at_points(const cr_field *field) {
  return field->values.data && field->location == CR_AT_POINTS;
}

// Of a lattice.
static inline cr_field cr_field_of_centres(const cr_field *field) {
  return (cr_field){field->centres, CR_AT_CELLS, field->component, field->hounsfield};
}

// For a Bernstein field, `band` counts the coefficients.
static inline double cr_field_get(const cr_field *field, size_t tuple, int band) {
  if (!field->values.data)
    return 1;
  const size_t width = (size_t)field->values.components, first = tuple * width;
  const bool coefficient = field->location == CR_BERNSTEIN;
  double value = 0;
  if (coefficient || field->component == CR_ALL_COMPONENTS) {
    value = cr_array_get(&field->values, first + (size_t)band);
  } else if (field->component == CR_MAGNITUDE) {
    for (size_t k = 0; k < width; k++) {
      const double component = cr_array_get(&field->values, first + k);
      value += component * component;
    }
    value = sqrt(value);
  } else {
    value = cr_array_get(&field->values, first + (size_t)field->component);
  }
  if (!field->hounsfield)
    return value;
  return value < -1000 && !coefficient ? 0 : 1 + value / 1000;
}

#endif
