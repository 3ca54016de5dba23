// Reading the caller's arrays, whatever their type.
#ifndef CR_ARRAYS_H
#define CR_ARRAYS_H

#include "cellray/data.h"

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

#endif
