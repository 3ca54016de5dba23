// Runs a fuzzer on the files that are named, without libFuzzer.
#include "harness.h"

#include <string.h>

int main(int count, char **paths) {
  REQUIRE(count > 1);
  for (int i = 1; i < count; i++) {
    static uint8_t buffer[1 << 16];
    (void)fprintf(stderr, "%s\n", paths[i]);
    FILE *file = fopen(paths[i], "rb");
    REQUIRE(file);
    const size_t size = fread(buffer, 1, sizeof buffer, file);
    REQUIRE(size > 0 && feof(file) && fclose(file) == 0);
    // Of just this size, so that a read past its end is noticed.
    uint8_t *bytes = malloc(size);
    REQUIRE(bytes);
    LLVMFuzzerTestOneInput(memcpy(bytes, buffer, size), size);
    free(bytes);
  }
  return 0;
}
