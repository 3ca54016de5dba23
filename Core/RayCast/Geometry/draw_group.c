#include "RayCast/Geometry/draw_group.h"

// Each cell's place is the number of keys below its own, which takes no branch.
void cr_group_order(const cr_group_setup *setup, int *cells, int count) {
  union {
    vfloat vectors[CR_GROUP_CELLS / LANES];
    int32_t bits[CR_GROUP_CELLS];
    float numbers[CR_GROUP_CELLS];
  } keys;
  for (int v = 0; v < CR_GROUP_CELLS / LANES; v++)
    keys.vectors[v] = splat(INFINITY);
  // The cell's number in the last bits breaks ties.
  for (int i = 0; i < count; i++) {
    const float middle = setup->middles[cells[i]];
    keys.numbers[i] = middle > FLT_MIN && middle < FLT_MAX ? middle : FLT_MIN;
    keys.bits[i] = (keys.bits[i] & -CR_GROUP_CELLS) | cells[i];
  }
  for (int i = 0; i < count; i++) {
    int place = 0;
    for (int v = 0; v < CR_GROUP_CELLS / LANES; v++)
      place += __builtin_popcount(lanes_above(splat(keys.numbers[i]), keys.vectors[v]));
    cells[place] = keys.bits[i] % CR_GROUP_CELLS;
  }
}
