// What every fuzzer defines, and how it states what must hold.
#ifndef CR_FUZZ_HARNESS_H
#define CR_FUZZ_HARNESS_H

#include "cellray/status.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

#define REQUIRE(condition)                                                                         \
  do {                                                                                             \
    if (!(condition)) {                                                                            \
      (void)fprintf(stderr, "%s:%d: not true: %s\n", __FILE__, __LINE__, #condition);              \
      abort();                                                                                     \
    }                                                                                              \
  } while (0)

// A refusal must name its cause.
static inline bool succeeds(cr_status status, cr_report *report) {
  REQUIRE(status == CR_OK || report->message[0]);
  report->message[0] = 0;
  return status == CR_OK;
}

#endif
