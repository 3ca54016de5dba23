#include "Common/arrays.h"

#include "Common/bernstein.h"

cr_status cr_field_check(const cr_field *field, size_t points, size_t cells, cr_report *report) {
  const cr_array *values = &field->values;
  if (!values->data && values->components == 0)
    return CR_OK;
  const bool at_points = field->location == CR_AT_POINTS;
  const size_t needed = at_points ? points : cells;
  if (values->tuples != needed || values->components < 1 || (needed && !values->data))
    return CR_FAIL(report, CR_BAD_INPUT, "The array has %zu tuples, but there are %zu %s.",
                   values->tuples, needed, at_points ? "points" : "cells");
  if (field->centres.data && (!at_points || field->centres.tuples != cells ||
                              field->centres.components != values->components))
    return CR_FAIL(report, CR_BAD_INPUT,
                   "The lattice's centres have %zu tuples of %d components, not %zu of %d.",
                   field->centres.tuples, field->centres.components, cells, values->components);
  if (field->location == CR_BERNSTEIN) {
    if (cr_bernstein_degree(values->components) < 0)
      return CR_FAIL(report, CR_BAD_INPUT,
                     "The Bernstein array has %d components, which is no degree: degrees 0 to 8 "
                     "have 1, 4, 10, 20, 35, 56, 84, 120 and 165.",
                     values->components);
    return CR_OK;
  }
  if (field->component < CR_ALL_COMPONENTS || field->component >= values->components)
    return CR_FAIL(report, CR_BAD_INPUT, "Component %d does not exist: the array has %d, from 0.",
                   field->component, values->components);
  if (cr_field_bands(field) > CR_MAX_BANDS)
    return CR_FAIL(report, CR_TOO_LARGE, "%d components are past the limit of %d bands.",
                   values->components, CR_MAX_BANDS);
  return CR_OK;
}

int cr_field_bands(const cr_field *field) {
  return field->values.data && field->location != CR_BERNSTEIN &&
                 field->component == CR_ALL_COMPONENTS
             ? field->values.components
             : 1;
}

void cr_field_add_range(const cr_field *field, double range[2]) {
  const size_t tuples = field->values.data ? field->values.tuples : 1;
  const int width = field->values.data && field->location == CR_BERNSTEIN ? field->values.components
                                                                          : cr_field_bands(field);
  double low = range[0], high = range[1];
#pragma omp parallel for reduction(min : low) reduction(max : high) if (tuples > 10000)
  for (size_t tuple = 0; tuple < tuples; tuple++)
    for (int band = 0; band < width; band++) {
      const double value = cr_field_get(field, tuple, band);
      if (isfinite(value)) {
        low = value < low ? value : low;
        high = value > high ? value : high;
      }
    }
  range[0] = low;
  range[1] = high;
  if (field->centres.data) {
    const cr_field centres = cr_field_of_centres(field);
    cr_field_add_range(&centres, range);
  }
}
