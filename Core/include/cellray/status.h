// How every fallible call reports. The core never prints or aborts and keeps no global state.
//
// A struct whose first member is `size` may grow at its end in later releases. Zero it, and set
// `size` to its sizeof. Zero is the default of every member that is added.
#ifndef CELLRAY_STATUS_H
#define CELLRAY_STATUS_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
  CR_OK = 0,
  CR_BAD_INPUT,
  CR_TOO_LARGE, // past a stated limit, or more than this machine's memory
  CR_OUT_OF_MEMORY,
  CR_CANCELLED,
} cr_status;

// The last argument of every fallible call. Zero it first. NULL is allowed.
typedef struct {
  // Optional. Called on the caller's thread with 0 to 1; returning false cancels the call.
  bool (*progress)(void *context, double fraction);
  void *context;
  // The cause, after a status other than CR_OK.
  char message[512];
} cr_report;

#ifdef __cplusplus
}
#endif
#endif
