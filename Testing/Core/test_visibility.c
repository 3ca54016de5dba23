// Visibility layers, against each pixel's ray crossed with every cell; and the projector's stream.
#include "fixtures.h"

#include "CellProjection/Visibility/layers.h"
#include "CellProjection/Visibility/visibility.h"
#include "CellProjection/projector.h"

enum {
  MOST_MET = 256,
  MASK_ACROSS = (WIDTH + 7) / 8,
  MASK_SQUARES = MASK_ACROSS * ((HEIGHT + 7) / 8)
};

typedef struct {
  double entry, exit;
  uint32_t layer;
} meeting;

// Moeller and Trumbore's test, in view coordinates.
static bool cross_triangle(const cr_view *view, const cr_outline *outline, const int c[3],
                           int pixel, double *depth) {
  const int row = pixel / WIDTH;
  const double x = pixel % WIDTH - view->centre[0] + 1e-9, y = row - view->centre[1] + 6e-10;
  const bool cone = view->converges[0];
  const double origin[3] = {cone ? 0 : x, cone ? 0 : y, 0},
               direction[3] = {cone ? x : 0, cone ? y : 0, 1};
  double first[3], second[3], offset[3], p[3], q[3];
  cr_subtract(outline->seen[c[1]], outline->seen[c[0]], first);
  cr_subtract(outline->seen[c[2]], outline->seen[c[0]], second);
  cr_subtract(origin, outline->seen[c[0]], offset);
  cr_cross(direction, second, p);
  cr_cross(offset, first, q);
  const double scale = 1 / cr_dot(first, p), u = cr_dot(offset, p) * scale,
               v = cr_dot(direction, q) * scale;
  *depth = cr_dot(second, q) * scale;
  return u > 0 && v > 0 && u + v < 1;
}

static cr_outline outline_of_item(const cr_scene *scene, const cr_view *view, uint32_t item) {
  const uint32_t cell = item / CR_ITEMS_A_CELL;
  cr_outline whole, subcell;
  assert_true(cr_outline_init(&whole, &scene->leaves.at[cell / CR_GROUP_CELLS],
                              cell % CR_GROUP_CELLS, view,
                              (cr_rectangle){0, 0, WIDTH - 1, HEIGHT - 1}));
  if (item % CR_ITEMS_A_CELL == CR_WHOLE_CELL)
    return whole;
  cr_outline_of_subcell(&subcell, &whole, item % CR_ITEMS_A_CELL, view);
  return subcell;
}

static void check_ray(const cr_view *view, const cr_outline *outlines, const cr_visibility *found,
                      int pixel) {
  meeting met[MOST_MET];
  int count = 0;
  for (size_t i = 0; i < found->count; i++) {
    const cr_outline *outline = &outlines[i];
    const cr_rectangle r = outline->pixels;
    if (pixel % WIDTH < r.x0 || pixel % WIDTH > r.x1 || pixel / WIDTH < r.y0 ||
        pixel / WIDTH > r.y1)
      continue;
    meeting own = {INFINITY, -INFINITY, found->layers[i]};
    for (int t = 0, c[3]; t < cr_triangle_count(outline->count); t++) {
      double depth;
      cr_triangle_corners(outline->count, outline->folds, t, c);
      if (cross_triangle(view, outline, c, pixel, &depth))
        own = (meeting){fmin(own.entry, depth), fmax(own.exit, depth), own.layer};
    }
    if (own.exit > fmax(own.entry, view->near) + 1e-7)
      met[count++] = own;
  }
  for (int a = 0; a < count; a++)
    for (int b = 0; b < count; b++)
      if (a != b && met[a].entry <= met[b].entry) {
        assert_true(met[a].layer < met[b].layer);
        assert_true(met[a].exit < met[b].entry + 1e-2 * (met[b].exit - met[a].entry));
      }
}

// Over random views. Returns the share of the mask's squares that were left unordered.
static double check_scene(cr_part part, int views) {
  cr_scene *scene = make_scene(part);
  cr_adjacency adjacency = {0};
  assert_ok(cr_adjacency_find(&adjacency, scene, NULL));
  uint64_t seed = 5;
  double unordered = 0;
  for (int number = 0; number < views; number++) {
    const cr_beam beam = random_beam(&seed, number % 3 ? CR_CONE : CR_PARALLEL);
    cr_view view;
    assert_ok(cr_view_from_beam(&view, &beam, NULL));
    uint8_t flags[MASK_SQUARES] = {0};
    const cr_mask mask = {flags, MASK_ACROSS};
    cr_visibility found;
    assert_ok(cr_visibility_find(&found, scene, &adjacency, &view,
                                 (cr_rectangle){0, 0, WIDTH - 1, HEIGHT - 1}, &mask, NULL));
    cr_outline *outlines = test_calloc(found.count + 1, sizeof *outlines);
    for (size_t i = 0; i < found.count; i++)
      outlines[i] = outline_of_item(scene, &view, found.items[i]);
    for (int pixel = 0; pixel < PIXELS; pixel++)
      if (!*cr_mask_at(&mask, pixel % WIDTH, pixel / WIDTH))
        check_ray(&view, outlines, &found, pixel);
    for (int i = 0; i < MASK_SQUARES; i++)
      unordered += flags[i];
    test_free(outlines);
    free(found.items);
    free(found.layers);
  }
  cr_adjacency_release(&adjacency);
  cr_scene_destroy(scene);
  return unordered / (views * MASK_SQUARES);
}

static void shake(cube *self, double amount) {
  uint64_t seed = 9;
  for (int id = 0; id < CUBE_POINTS; id++)
    for (int k = 0; k < 3; k++)
      self->points[id][k] += amount * (random_number(&seed) - 0.5);
}

TEST(layers_follow_rays_across_holes_and_flat_cells) {
  cube data;
  cube_init(&data);
  uint8_t hidden[CUBE_TETRAHEDRA];
  uint64_t seed = 3;
  for (int cell = 0; cell < CUBE_TETRAHEDRA; cell++)
    hidden[cell] = random_number(&seed) < 0.4;
  assert_near(check_scene((cr_part){&data.mesh}, 6), 0, 0);
  data.mesh.hidden_cells = (cr_hidden){hidden, 1};
  assert_near(check_scene((cr_part){&data.mesh}, 12), 0, 0);
  for (int id = 0; id < CUBE_POINTS; id++)
    data.points[id][0] = id % 5 == 1 ? 0.5 : data.points[id][0];
  assert_near(check_scene((cr_part){&data.mesh}, 12), 0, 0);
}

TEST(layers_follow_rays_through_twisted_hexahedra) {
  cube data;
  cube_init(&data);
  shake(&data, 0.08);
  const cr_mesh lattice = {data.mesh.points, .cell_count = CUBE_VOXELS, .lattice = {5, 5, 5}};
  assert_true(check_scene((cr_part){&lattice}, 30) < 0.05);
}

TEST(overlapping_cells_are_flagged) {
  cube data;
  cube_init(&data);
  shake(&data, 0.3);
  const double share = check_scene((cr_part){&data.mesh}, 12);
  assert_true(share > 0.02 && share < 0.7);
}

TEST(a_cycle_loses_its_least_harmful_edge) {
  for (uint32_t weakest = 0; weakest < 5; weakest++) {
    cr_edge ring[6] = {[5] = {2, 5, 0}};
    for (uint32_t i = 0; i < 5; i++)
      ring[i] = (cr_edge){i, (i + 1) % 5, i == weakest ? 1 : 7};
    uint32_t layers[6];
    cr_edges broken = {0};
    assert_ok(cr_layers_find(&(cr_edges){ring, 6}, 1, 6, layers, &broken, NULL));
    assert_int_equal(broken.count, 1);
    assert_int_equal(broken.edges[0].from, weakest);
    for (uint32_t i = 0; i < 5; i++)
      assert_int_equal(layers[(weakest + 1 + i) % 5], i);
    assert_int_equal(layers[5], layers[2] + 1);
    free(broken.edges);
  }
}

TEST(a_hopeless_tangle_is_sorted_all_the_same) {
  enum { NODES = 3000, EDGES = 10 * NODES };
  static cr_edge edges[EDGES];
  static uint32_t layers[NODES];
  uint64_t seed = 4;
  for (uint32_t e = 0; e < EDGES; e++)
    edges[e] =
        (cr_edge){e % NODES, (e + 1 + (uint32_t)(random_number(&seed) * (NODES - 1))) % NODES,
                  (float)random_number(&seed)};
  cr_edges broken = {0};
  assert_ok(cr_layers_find(&(cr_edges){edges, EDGES}, 1, NODES, layers, &broken, NULL));
  size_t backwards = 0;
  for (size_t e = 0; e < EDGES; e++)
    backwards += layers[edges[e].from] >= layers[edges[e].to];
  assert_in_range(backwards, 1, broken.count);
  free(broken.edges);
}

static size_t count_streamed(cr_projector *projector, size_t most_texels) {
  size_t triangles = 0, buffer_count;
  cr_projector_buffers(projector, &buffer_count);
  for (const cr_draw_batch *batch;;) {
    assert_ok(cr_projector_next(projector, 0, &batch, NULL));
    if (!batch)
      return triangles;
    assert_true(batch->texel_count <= most_texels);
    for (const cr_draw *draw = batch->draws; draw < batch->draws + batch->draw_count; draw++) {
      assert_true(draw->buffer < buffer_count);
      for (size_t i = draw->first; i < draw->first + draw->count; i++)
        assert_true(batch->indices[i] < batch->vertex_count);
      triangles += draw->count / 3;
    }
  }
}

TEST(every_order_streams_the_same_triangles_within_the_buffers_limit) {
  cube data;
  cube_init(&data);
  shake(&data, 0.15);
  const cr_mesh lattice = {data.mesh.points, .cell_count = CUBE_VOXELS, .lattice = {5, 5, 5}};
  const cr_part parts[] = {
      {&data.mesh, NULL, data.field}, {&lattice, NULL, data.field}, {NULL, &data.grid, data.field}};
  cr_scene *scene;
  cr_projector *projector;
  assert_ok(cr_scene_create(&scene, parts, COUNT(parts), 0.01, NULL));
  assert_ok(cr_projector_create(&projector, scene, (cr_device){1024, 8}, NULL));
  uint64_t seed = 6;
  for (int number = 0; number < 10; number++) {
    const cr_beam beam = random_beam(&seed, number % 2 ? CR_CONE : CR_PARALLEL);
    cr_view view;
    assert_ok(cr_view_from_beam(&view, &beam, NULL));
    size_t triangles[3];
    for (cr_order order = CR_ANY_ORDER; order <= CR_FAR_FIRST; order++) {
      cr_shader_units units;
      assert_ok(cr_projector_begin(projector, &view, (cr_window){{0, 0}, {WIDTH, HEIGHT}}, order,
                                   0.01, &units, NULL));
      triangles[order] = count_streamed(projector, 1024);
      assert_int_equal(count_streamed(projector, 1024), triangles[0]);
      assert_int_equal(cr_projector_count(projector).triangles, triangles[0]);
    }
    assert_true(triangles[0] > 100);
  }
  cr_projector_destroy(projector);
  cr_scene_destroy(scene);
}

TEST(a_scene_follows_its_points_and_nothing_else) {
  cube data;
  cube_init(&data);
  for (int id = 0; id < CUBE_POINTS; id++)
    data.points[id][1] += 3 * data.points[id][0] + 7;
  const cr_part part = {&data.mesh, NULL, data.field};
  cr_scene *scene = make_scene(part);
  cube_init(&data);
  assert_true(cr_scene_move(scene, &part, 1));
  data.values[77]++;
  assert_false(cr_scene_move(scene, &part, 1));
  cube_init(&data);
  memcpy(data.points[1], data.points[0], sizeof data.points[0]);
  assert_false(cr_scene_move(scene, &part, 1));
  uint64_t seed = 7;
  const cr_beam beam = random_beam(&seed, CR_CONE);
  assert_shows_cube(scene, &beam);
  cr_scene_destroy(scene);

  // A cell that was left out for want of a volume could not come back.
  scene = make_scene(part);
  cube_init(&data);
  assert_false(cr_scene_move(scene, &part, 1));
  cr_scene_destroy(scene);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(layers_follow_rays_across_holes_and_flat_cells),
      cmocka_unit_test(layers_follow_rays_through_twisted_hexahedra),
      cmocka_unit_test(overlapping_cells_are_flagged),
      cmocka_unit_test(a_cycle_loses_its_least_harmful_edge),
      cmocka_unit_test(a_hopeless_tangle_is_sorted_all_the_same),
      cmocka_unit_test(every_order_streams_the_same_triangles_within_the_buffers_limit),
      cmocka_unit_test(a_scene_follows_its_points_and_nothing_else),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
