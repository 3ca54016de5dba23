// Any bytes as an SWC file.
#include "harness.h"

#include "cellray/cylinders.h"

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  cr_report report = {0};
  cr_swc swc;
  if (!succeeds(cr_swc_parse(bytes, size, &swc, &report), &report))
    return 0;
  for (size_t i = 0; i < 3 * swc.node_count; i++)
    REQUIRE(isfinite(swc.points[i]) && swc.radii[i / 3] >= 0);
  for (size_t line = 0; line < swc.lines.count; line++) {
    REQUIRE(swc.lines.offsets[line + 1] - swc.lines.offsets[line] >= 2);
    for (int64_t i = swc.lines.offsets[line]; i < swc.lines.offsets[line + 1]; i++)
      REQUIRE((size_t)swc.nodes[i] < swc.node_count);
  }
  for (size_t i = 0; i < swc.lone_count; i++)
    REQUIRE((size_t)swc.lone[i] < swc.node_count);
  cr_swc_release(&swc);
  return 0;
}
