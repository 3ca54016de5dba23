#include "Scene/Images/lattice.h"

#include "Common/bernstein.h"
#include "Common/datasets.h"
#include "Common/vector.h"

#include <string.h>

enum { MARGIN = 4, MOST_SAMPLES = 1 << 29 };

// The degree along a ray, and how many half edges beyond a cube its samples lie.
static const struct {
  int degree, reach;
} schemes[] = {[CR_BARYCENTRIC] = {1, 1},
               [CR_BILINEAR] = {1, 2},
               [CR_BILINEAR_PLUS_SPATIAL] = {3, 1},
               [CR_SHEARED_TRILINEAR] = {3, 2},
               [CR_BOX_SPLINE] = {5, 3}};

void cr_lattice_tetrahedron(const cr_grid *grid, size_t step, int number, int places[4][3]) {
  const int axis = number / 4, u = (axis + 1) % 3, v = (axis + 2) % 3;
  for (int k = 0; k < 3; step /= (size_t)grid->size[k++])
    for (int corner = 0; corner < 4; corner++)
      places[corner][k] = 2 * (int)(step % (size_t)grid->size[k]) + (corner < 2);
  places[0][axis] -= 2;
  for (int end = 0; end < 2; end++) {
    const int round_face = (number + end) % 4;
    places[2 + end][u] += 2 * (round_face == 1 || round_face == 2);
    places[2 + end][v] += 2 * (round_face >= 2);
  }
}

// Barycentrically. Along three of the cube's diagonals the lattice is a Cartesian one, split as
// Kuhn's is.
static double evaluate(const cr_sampler *sampler, const double local[3]) {
  const cr_leaf *leaf = sampler->leaf;
  const cr_image *lattice = leaf->geometry;
  int place[3] = {0}, centre[3];
  double shares[3];
  for (int k = 0; k < 3; k++) {
    const double along = local[(k + 1) % 3] + local[(k + 2) % 3], whole = floor(along);
    shares[k] = along - whole;
    for (int i = 0; i < 3; i++)
      place[i] += i == k ? -(int)whole : (int)whole;
    centre[k] = 2 * (int)cr_clamp(local[k], 0, lattice->grid.size[k] - 2) + 1;
  }
  if (leaf->presence && leaf->presence[cr_lattice_cube(&lattice->grid, centre)] == 0)
    return NAN;
  const float *values = leaf->terms[CR_PRIMARY];
  double last = values[cr_lattice_index(lattice, place)], sum = last;
  for (int taken = 0; taken < 3; taken++) {
    const int k = shares[0] >= cr_max(shares[1], shares[2]) ? 0 : shares[1] >= shares[2] ? 1 : 2;
    for (int i = 0; i < 3; i++)
      place[i] += i == k ? -1 : 1;
    const double next = values[cr_lattice_index(lattice, place)];
    sum += shares[k] * (next - last);
    last = next;
    shares[k] = -1;
  }
  return sum;
}

// Point data that has no centres of its own gets the means of the corners.
static double read_centre(const cr_grid *grid, const cr_field *field, size_t first_corner,
                          size_t cube, int channel) {
  if (field->centres.data) {
    const cr_field centres = cr_field_of_centres(field);
    return cr_field_get(&centres, cube, channel);
  }
  const size_t row = (size_t)grid->size[0], slice = row * (size_t)grid->size[1];
  double sum = 0;
  for (size_t v = 0; v < 8; v++)
    sum += cr_field_get(field, first_corner + (v & 1) + (v >> 1 & 1) * row + (v >> 2) * slice,
                        channel);
  return sum / 8;
}

static cr_status copy_samples(const cr_image *lattice, const cr_source *source, int field,
                              int channel, float *values, cr_report *report) {
  const cr_grid *grid = &lattice->grid;
  const cr_field *array = &source->fields[field];
  size_t infinite = SIZE_MAX;
#pragma omp parallel for reduction(min : infinite) if (lattice->point_count > 10000)
  for (int z = 0; z <= 2 * (grid->size[2] - 1); z++)
    for (int y = z % 2; y <= 2 * (grid->size[1] - 1); y += 2)
      for (int x = z % 2; x <= 2 * (grid->size[0] - 1); x += 2) {
        const int place[3] = {x, y, z};
        const size_t corner =
            ((size_t)(z / 2) * (size_t)grid->size[1] + y / 2) * (size_t)grid->size[0] + x / 2;
        const double value =
            z % 2 ? read_centre(grid, array, corner, (size_t)cr_lattice_cube(grid, place), channel)
                  : cr_field_get(array, corner, channel);
        values[cr_lattice_index(lattice, place)] =
            cr_term((value - source->offsets[field]) / source->units[field]);
        infinite = isinf(value) && corner < infinite ? corner : infinite;
      }
  return infinite == SIZE_MAX ? CR_OK
                              : CR_FAIL(report, CR_BAD_INPUT,
                                        "The lattice is infinite at point %zu, or at the centre "
                                        "after it. Use NaN for empty space.",
                                        infinite);
}

// Fills the layer that lies `out` half edges beyond a face. Earlier axes have their margins.
static void extend_face(const cr_image *lattice, float *values, int axis, int side, int out) {
  const int u = (axis + 1) % 3, v = (axis + 2) % 3, odd = out % 2, outwards = side ? 1 : -1;
  const int *size = lattice->grid.size, *strides = lattice->strides;
  const int spare_u = u < axis ? MARGIN : 0, spare_v = v < axis ? MARGIN : 0;
  const int inwards = -outwards * strides[axis];
  int place[3];
  place[axis] = side * 2 * (size[axis] - 1) + outwards * out;
  for (place[v] = odd - spare_v; place[v] <= 2 * (size[v] - 1) + spare_v; place[v] += 2)
    for (place[u] = odd - spare_u; place[u] <= 2 * (size[u] - 1) + spare_u; place[u] += 2) {
      float *target = values + cr_lattice_index(lattice, place);
      const int diagonal = strides[u] + strides[v];
      *target = out == 1 ? target[(inwards - diagonal) / 2] +
                               (target[(inwards + diagonal) / 2] - target[inwards])
                         : target[inwards] + (target[inwards] - target[2 * inwards]);
    }
}

static void extend(const cr_image *lattice, float *values) {
  for (int first = 2; first > 0; first--)
    for (int axis = 0; axis < 3; axis++)
      for (int out = first; out <= MARGIN; out += 2)
        for (int side = 0; side < 2; side++)
          extend_face(lattice, values, axis, side, out);
}

// Every reconstruction is a mean of samples, with weights that are not negative.
static void bound_macrocell(const cr_leaf *leaf, size_t macrocell) {
  const cr_image *lattice = leaf->geometry;
  const int margin = schemes[lattice->reconstruction].reach;
  int first[3], last[3], place[3];
  for (size_t k = 0, rest = macrocell; k < 3; rest /= (size_t)lattice->macrocells[k++]) {
    const int cube = (int)(rest % (size_t)lattice->macrocells[k]) * CR_LATTICE_MACROCELL;
    first[k] = 2 * cube - margin;
    last[k] = 2 * (int)cr_min(cube + CR_LATTICE_MACROCELL, lattice->grid.size[k] - 1) + margin;
  }
  float low = INFINITY, high = -INFINITY;
  for (place[2] = first[2]; place[2] <= last[2]; place[2]++) {
    const int shift = (place[2] + margin) & 1;
    for (place[1] = first[1] + shift; place[1] <= last[1]; place[1] += 2)
      for (place[0] = first[0] + shift; place[0] <= last[0]; place[0] += 2) {
        const float sample = leaf->terms[CR_PRIMARY][cr_lattice_index(lattice, place)];
        const float value = isnan(sample) ? lattice->fill : sample;
        low = value < low ? value : low;
        high = value > high ? value : high;
      }
  }
  leaf->macrocell_lows[macrocell] = low;
  leaf->macrocell_highs[macrocell] = high;
}

static cr_status lay_out(cr_image *lattice, cr_report *report) {
  const int *size = lattice->grid.size;
  const size_t row = ((size_t)size[0] + MARGIN + 2) & ~(size_t)1;
  const size_t plane = row * ((size_t)size[1] + MARGIN + 1);
  lattice->point_count = (plane + 1) * (2 * (size_t)size[2] + 2 * MARGIN);
  if (lattice->point_count > MOST_SAMPLES)
    return CR_FAIL(report, CR_TOO_LARGE, "The lattice is past the limit of %d samples.",
                   MOST_SAMPLES);
  // An odd, an even and an odd stride give every sample an even sum.
  memcpy(lattice->strides, (const int[3]){1, (int)row, 2 * (int)plane + 1},
         sizeof lattice->strides);
  lattice->first = cr_lattice_index(lattice, (const int[3]){MARGIN, MARGIN, MARGIN});
  return CR_OK;
}

static cr_status add_image(cr_leaves *leaves, const cr_source *source, bool *added,
                           cr_report *report) {
  *added = source->fields[CR_PRIMARY].centres.data || source->fields[CR_SECONDARY].centres.data;
  if (!*added)
    return CR_OK;
  if ((unsigned)source->reconstruction > CR_BOX_SPLINE)
    return CR_FAIL(report, CR_BAD_INPUT, "There is no reconstruction %d.",
                   (int)source->reconstruction);
  cr_image lattice = {*source->grid, .reconstruction = source->reconstruction};
  CR_TRY(lay_out(&lattice, report));
  return cr_image_add(leaves, CR_LATTICE, lattice, CR_LATTICE_MACROCELL, report);
}

static cr_status load_image(cr_leaf *leaf, const cr_source *source, cr_report *report) {
  const cr_image *lattice = leaf->geometry;
  const size_t cubes = cr_grid_cell_count(source->grid);
  leaf->present_count = 0;
  for (size_t cube = 0; cube < cubes; cube++)
    leaf->present_count += !cr_is_hidden(source->grid->hidden_cells, cube);
  leaf->present = leaf->present_count > 0;
  CR_TRY(cr_image_start_fields(leaf, source, leaf->present_count < cubes ? cubes : 0, report));
  memset(leaf->terms[0], 0, leaf->field_bytes);
  for (int field = 0; field < CR_FIELDS; field++) {
    if (source->fields[field].values.data && source->fields[field].location != CR_AT_POINTS)
      return CR_FAIL(report, CR_BAD_INPUT,
                     "A BCC lattice cannot be drawn together with a cell array. Use point data.");
    leaf->degrees[field] = leaf->channels[field] ? schemes[lattice->reconstruction].degree : 0;
    for (int channel = 0; channel < leaf->channels[field]; channel++) {
      float *values = leaf->terms[field] + (size_t)channel * lattice->point_count;
      CR_TRY(copy_samples(lattice, source, field, channel, values, report));
      extend(lattice, values);
    }
  }
  cr_image_bound_macrocells(leaf, bound_macrocell);
  for (size_t cube = 0; cube < cubes && leaf->presence; cube++)
    leaf->presence[cube] = !cr_is_hidden(source->grid->hidden_cells, cube);
  return CR_OK;
}

static double reach(const cr_leaf *leaf, double bounds[6]) {
  return cr_image_reach(leaf, 0, bounds);
}

// The corners, and then the centres.
static bool find_node(const cr_sampler *sampler, uint32_t number, double u[3]) {
  const int *size = ((const cr_image *)sampler->leaf->geometry)->grid.size;
  const uint32_t corners = (uint32_t)(size[0] * size[1] * size[2]);
  return cr_image_find_node(sampler, number < corners ? number : number - corners,
                            number >= corners, u);
}

const cr_geometry cr_lattice = {.add_image = add_image,
                                .corner_count = 8,
                                .load_image = load_image,
                                .corners = cr_image_corners,
                                .reach = reach,
                                .frame = cr_image_frame,
                                .holds = cr_image_holds,
                                .evaluate = evaluate,
                                .clamp = cr_image_clamp,
                                .find_node = find_node};
