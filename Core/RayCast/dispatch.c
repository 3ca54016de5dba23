// Chooses the instruction set at run time.
#include "RayCast/tiles.h"

#include <stdlib.h>
#include <string.h>

enum { BASELINE, AVX2, AVX512, SETS };

cr_status cr_kernels_choose(const cr_kernels **kernels, cr_report *report) {
  static const char *const names[SETS] = {"baseline", "avx2", "avx512"};
  const char *wanted = getenv("CELLRAY_SIMD");
  int cap = AVX512;
  while (wanted && *wanted && cap >= 0 && strcmp(wanted, names[cap]) != 0)
    cap--;
  if (cap < 0)
    return CR_FAIL(report, CR_BAD_INPUT,
                   "CELLRAY_SIMD is '%.40s'; it must be baseline, avx2 or avx512.", wanted);
  *kernels = &cr_kernels_baseline;
#ifdef CR_HAS_X86_KERNELS
  if (cap >= AVX2 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    *kernels = &cr_kernels_avx2;
  if (cap >= AVX512 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl"))
    *kernels = &cr_kernels_avx512;
#endif
  return CR_OK;
}
