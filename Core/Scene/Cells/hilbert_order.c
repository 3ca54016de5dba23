#include "Scene/Cells/mesh_leaves.h"

#include "Common/datasets.h"
#include "Common/memory.h"
#include "Common/vector.h"

enum { AXIS_BITS = 16, DIGIT_BITS = 12, DIGITS = 1 << DIGIT_BITS };

typedef struct {
  uint64_t key;
  uint32_t cell;
} entry;

static unsigned rotate_right(unsigned octant, unsigned by) {
  return (octant | octant << 3) >> by & 7;
}

// The place along Hilbert's curve, by the method of C. Hamilton, 2006. That curve never jumps, so
// any run of cells lies close together.
static uint64_t find_key(const unsigned position[3]) {
  static const uint8_t places[8] = {0, 1, 3, 2, 7, 6, 4, 5}, entries[8] = {0, 0, 0, 3, 3, 6, 6, 5},
                       turns[8] = {1, 2, 2, 0, 0, 2, 2, 1};
  uint64_t key = 0;
  for (unsigned bit = AXIS_BITS, corner = 0, turn = 1; bit-- > 0;) {
    const unsigned octant =
        (position[0] >> bit & 1) | (position[1] >> bit & 1) << 1 | (position[2] >> bit & 1) << 2;
    const unsigned place = places[rotate_right(octant ^ corner, turn)];
    corner ^= rotate_right(entries[place], 3 - turn);
    turn += turns[place];
    turn -= turn >= 3 ? 3 : 0;
    key = key << 3 | place;
  }
  return key;
}

static void find_centre(const cr_mesh *mesh, size_t cell, double centre[3]) {
  const size_t size = cr_mesh_cell_size(mesh, cell), count = size < 8 ? size : 8;
  double corners[8][3], bounds[6];
  cr_mesh_corners(mesh, cell, count, corners);
  cr_bounds_of(corners, count, bounds);
  cr_bounds_centre(bounds, centre);
}

static void assign_keys(const cr_mesh *mesh, entry *entries, size_t count) {
  // Coordinates that no listed cell uses may be anything.
  double bounds[6];
  cr_bounds_clear(bounds);
  for (size_t i = 0; i < count; i++) {
    double point[3];
    cr_mesh_corners(mesh, entries[i].cell, 1, &point);
    cr_bounds_add(bounds, point);
  }
  const double last = (1 << AXIS_BITS) - 1, scale = last / (cr_bounds_diagonal(bounds) + 1e-100);
#pragma omp parallel for if (count > 10000)
  for (size_t i = 0; i < count; i++) {
    double centre[3];
    find_centre(mesh, entries[i].cell, centre);
    unsigned position[3];
    for (int k = 0; k < 3; k++)
      position[k] = (unsigned)cr_clamp((centre[k] - bounds[2 * k]) * scale, 0, last);
    entries[i].key = find_key(position);
  }
}

static void sort_by_digit(const entry *from, entry *to, size_t count, int shift) {
  uint32_t starts[DIGITS + 1] = {0};
  for (size_t i = 0; i < count; i++)
    starts[(from[i].key >> shift & (DIGITS - 1)) + 1]++;
  for (int digit = 0; digit < DIGITS; digit++)
    starts[digit + 1] += starts[digit];
  for (size_t i = 0; i < count; i++)
    to[starts[from[i].key >> shift & (DIGITS - 1)]++] = from[i];
}

cr_status cr_mesh_order(const cr_mesh *mesh, uint32_t **cells, size_t *count, cr_report *report) {
  entry *entries = NULL;
  CR_TRY(CR_ALLOCATE(entries, 2 * mesh->cell_count, report));
  size_t shown = 0;
  for (size_t cell = 0; cell < mesh->cell_count; cell++)
    if (cr_mesh_shows(mesh, cell))
      entries[shown++].cell = (uint32_t)cell;
  assign_keys(mesh, entries, shown);
  for (int shift = 0; shift < 3 * AXIS_BITS; shift += 2 * DIGIT_BITS) {
    sort_by_digit(entries, entries + shown, shown, shift);
    sort_by_digit(entries + shown, entries, shown, shift + DIGIT_BITS);
  }
  const cr_status status = CR_ALLOCATE(*cells, shown, report);
  for (size_t i = 0; i < shown && status == CR_OK; i++)
    (*cells)[i] = entries[i].cell;
  *count = shown;
  free(entries);
  return status;
}
