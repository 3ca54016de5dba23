#include "Scene/Look/active_ranges.h"

#include <string.h>

void cr_sieve_add(cr_sieve *sieve, float low, float high) {
  float ranges[CR_SIEVE_RANGES + 1][2];
  const int last = sieve->count;
  memcpy(ranges, sieve->ranges, sizeof sieve->ranges);
  ranges[last][0] = low;
  ranges[last][1] = high;
  int closing = last;
  for (int i = 1; i < last; i++)
    if (ranges[i][0] - ranges[i - 1][1] < ranges[closing][0] - ranges[closing - 1][1])
      closing = i;
  if (last == CR_SIEVE_RANGES || (last > 0 && low <= ranges[last - 1][1])) {
    ranges[closing - 1][1] = ranges[closing][1];
    memmove(ranges + closing, ranges + closing + 1, (size_t)(last - closing) * sizeof *ranges);
  } else {
    sieve->count++;
  }
  memcpy(sieve->ranges, ranges, sizeof sieve->ranges);
}
