// Fans of random cells, against point-in-polygon tests of their faces.
#include "fixtures.h"

#include "CellProjection/fan.h"
#include "Scene/Cells/hexahedra.h"

#ifdef __SANITIZE_ADDRESS__
enum { CELLS = 100000 };
#else
enum { CELLS = 1000000 };
#endif
enum { PROBES = 4 };

// A cube or a tetrahedron, turned at random and shaken. One in eight starts from a regular octagon,
// since case 0 is all but never met otherwise.
static cr_outline random_outline(uint64_t *seed, int count) {
  static const int round_octagon[8] = {0, 1, 3, 2, 7, 6, 4, 5};
  cr_outline outline = {count};
  const bool octagon = count == 8 && random_number(seed) < 0.125;
  const double shake = (octagon ? 0.3 : 0.8) * random_number(seed), taper = 2 * random_number(seed);
  for (int axis = 0; axis < 2; axis++) {
    double row[3];
    for (int k = 0; k < 3; k++)
      row[k] = 2 * random_number(seed) - 1;
    for (int v = 0; v < count; v++) {
      const double corner[3] = {(v & 1) - 0.5, (v >> 1 & 1) - 0.5, (v >> 2) - 0.5};
      const double place = octagon ? cos((round_octagon[v] - 2 * axis) * acos(-1) / 4)
                                   : cr_dot(row, corner) * (v & 4 ? taper : 1);
      outline.screen[v][axis] = 50 * (place + shake * (random_number(seed) - 0.5));
    }
  }
  return outline;
}

static bool holds(const double *const *corners, int count, const double point[2]) {
  int left = 0;
  for (int i = 0; i < count; i++)
    left += cr_screen_area(corners[i], corners[(i + 1) % count], point) > 0;
  return left % count == 0;
}

// A bit for each face that the point looks to be in.
static unsigned faces_at(const cr_outline *outline, const double point[2]) {
  unsigned faces = 0;
  const bool hexahedron = outline->count == 8;
  for (int f = 0; f < (hexahedron ? 6 : 4); f++) {
    const double *corners[4];
    for (int i = 0; i < 4; i++)
      corners[i] = outline->screen[hexahedron ? cr_hexahedron_faces[f][i] : (f + 1 + i) % 4];
    faces |= (unsigned)holds(corners, hexahedron ? 4 : 3, point) << f;
  }
  return faces;
}

// Returns how many triangles hold the point, and the faces that the last of them names.
static int triangles_at(const cr_fan *fan, const cr_fan_vertex *vertices, int count,
                        const double point[2], unsigned *faces) {
  int found = 0;
  *faces = 0;
  for (const cr_fan_vertex *last = vertices; last < vertices + count; last++) {
    if (last->others[0] < 0)
      continue;
    const cr_fan_vertex *a = &vertices[last->others[0]], *b = &vertices[last->others[1]];
    const double *corners[3] = {fan->points[a->point], fan->points[b->point],
                                fan->points[last->point]};
    assert_true(cr_screen_area(corners[0], corners[1], corners[2]) > -1e-9);
    assert_int_equal(1 << a->colour | 1 << b->colour | 1 << last->colour, 7);
    if (cr_screen_area(corners[0], corners[1], corners[2]) > 0 && holds(corners, 3, point)) {
      found++;
      *faces = 1U << last->faces[0] | 1U << last->faces[1];
    }
  }
  return found;
}

// Close to a line between two corners, where faces end.
static void choose_probe(uint64_t *seed, const cr_outline *outline, double reach, double point[2]) {
  const double *a = outline->screen[(int)(outline->count * random_number(seed))];
  const double *b = outline->screen[(int)(outline->count * random_number(seed))];
  const double share = random_number(seed);
  for (int axis = 0; axis < 2; axis++)
    point[axis] = a[axis] + share * (b[axis] - a[axis]) + reach * (random_number(seed) - 0.5);
}

// Returns whether the fan could be widened.
static bool check_fan(uint64_t *seed, const cr_outline *outline, cr_fan *fan) {
  cr_fan_vertex vertices[CR_FAN_VERTICES];
  const int count = cr_fan_list_vertices(fan, vertices);
  double point[2];
  unsigned named;
  for (int probe = 0; probe < PROBES; probe++) {
    choose_probe(seed, outline, probe % 2 ? 30 : 0.1, point);
    const unsigned faces = faces_at(outline, point);
    assert_int_equal(triangles_at(fan, vertices, count, point, &named), faces != 0);
    assert_int_equal(named, faces);
  }
  if (!cr_fan_widen(fan, vertices, count, 1.0 / 128, 1.0 / 256))
    return false;
  for (int probe = 0; probe < PROBES; probe++) {
    choose_probe(seed, outline, 0.01, point);
    assert_in_range(triangles_at(fan, vertices, count, point, &named),
                    faces_at(outline, point) != 0, 1);
  }
  return true;
}

TEST(fans_cover_each_silhouette_once_in_every_case) {
  uint64_t seed = 1;
  size_t cases[CR_FAN_CASES] = {0}, widened = 0;
  for (int cell = 0; cell < CELLS;) {
    const cr_leaf leaf = {.kind = cell % 4 ? CR_HEXAHEDRA : CR_TETRAHEDRA};
    const cr_outline outline = random_outline(&seed, cr_geometries[leaf.kind]->corner_count);
    if (!cr_outline_is_whole(&outline, &leaf))
      continue;
    cr_fan fan;
    assert_true(cr_fan_classify(&fan, &outline));
    cases[fan.kind]++;
    widened += check_fan(&seed, &outline, &fan);
    cell++;
  }
  for (int kind = 0; kind < CR_FAN_CASES; kind++)
    assert_true(cases[kind] > CELLS / 10000);
  assert_true(widened > 0.97 * CELLS);
}

TEST(subcells_fill_the_hexahedron_and_keep_its_triangles) {
  uint64_t seed = 2;
  for (int trial = 0; trial < 500; trial++) {
    double ranks[8], corners[8][3], volume = 0;
    for (int v = 0; v < 8; v++) {
      ranks[v] = random_number(&seed);
      cr_bounds_corner((const double[6]){0, 1, 0, 1, 0, 1}, v, corners[v]);
    }
    unsigned folds = 0;
    for (int f = 0; f < 6; f++) {
      const int *face = cr_hexahedron_faces[f];
      folds |=
          (unsigned)(fmin(ranks[face[1]], ranks[face[3]]) < fmin(ranks[face[0]], ranks[face[2]]))
          << f;
    }
    int sides[CR_SUBCELLS] = {0}, c[4], own[3];
    for (int triangle = 0; triangle < CR_MAX_TRIANGLES; triangle++) {
      const int subcell = cr_subcell_behind(folds, triangle);
      cr_subcell_corners(folds, subcell, c);
      cr_triangle_corners(8, folds, triangle, own);
      for (int v = 0; v < 3; v++)
        assert_true(own[v] == c[0] || own[v] == c[1] || own[v] == c[2] || own[v] == c[3]);
      const double part =
          cr_tetrahedron_volume(corners[c[0]], corners[c[1]], corners[c[2]], corners[c[3]]);
      assert_true(part > 0);
      volume += sides[subcell]++ ? 0 : part;
    }
    assert_near(volume, 1, 1e-12);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(fans_cover_each_silhouette_once_in_every_case),
      cmocka_unit_test(subcells_fill_the_hexahedron_and_keep_its_triangles),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
