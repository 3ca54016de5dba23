// Reading the caller's arrays, whatever their type.
#pragma once

#include "Common/report.h"
#include "cellray/data.h"

#include <math.h>

// `index` counts numbers, not tuples.
static inline double cr_array_get(const cr_array *array, size_t index) {
  switch (array->type) {
  case CR_FLOAT32: return ((const float *)array->data)[index];
  case CR_FLOAT64: return ((const double *)array->data)[index];
  case CR_INT8: return ((const int8_t *)array->data)[index];
  case CR_UINT8: return ((const uint8_t *)array->data)[index];
  case CR_INT16: return ((const int16_t *)array->data)[index];
  case CR_UINT16: return ((const uint16_t *)array->data)[index];
  case CR_INT32: return ((const int32_t *)array->data)[index];
  case CR_UINT32: return ((const uint32_t *)array->data)[index];
  case CR_INT64: return (double)((const int64_t *)array->data)[index];
  case CR_UINT64: return (double)((const uint64_t *)array->data)[index];
  }
  return 0;
}

// For ids and offsets, which are CR_INT32 or CR_INT64.
static inline int64_t cr_array_get_id(const cr_array *array, size_t index) {
  return array->type == CR_INT32 ? ((const int32_t *)array->data)[index]
                                 : ((const int64_t *)array->data)[index];
}

static inline bool cr_array_holds_ids(const cr_array *array) {
  return array->data && array->components == 1 &&
         (array->type == CR_INT32 || array->type == CR_INT64);
}

static inline bool cr_is_hidden(cr_hidden hidden, size_t index) {
  return hidden.flags && (hidden.flags[index] & hidden.mask);
}

// Reading the caller's fields.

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
