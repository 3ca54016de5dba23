// A part's fields, and how they are scaled on their way into floats.
#ifndef CR_MATTER_H
#define CR_MATTER_H

#include "Common/field.h"
#include "Scene/leaf.h"

typedef struct {
  cr_field fields[CR_FIELDS];
  int channels[CR_FIELDS];
  double units[CR_FIELDS];  // a stored value of one stands for this; a power of two
  double ranges[CR_FIELDS]; // highest less lowest value, in the whole scene
  double tolerance;
  bool mapped;               // see Scene/mapped.h
  double offsets[CR_FIELDS]; // a stored value of zero stands for this
} cr_matter;

static inline cr_status cr_matter_refuse_infinity(const cr_matter *matter, int field, size_t tuple,
                                                  cr_report *report) {
  return CR_FAIL(report, CR_BAD_INPUT, "The %s is infinite at %s %zu. Use NaN for empty space.",
                 matter->mapped         ? "array"
                 : field == CR_EMISSION ? "emission"
                                        : "attenuation",
                 cr_field_is_at_points(&matter->fields[field]) ? "point" : "cell", tuple);
}

#endif
