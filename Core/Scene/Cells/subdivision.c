// The reference shape is cut into tetrahedra. One is split at the middle of the edge that strays
// most from the cell; when no edge strays, at the middle of a face that does, and then at its own.
//
// Whether a part is split, and in what order, depends on nothing but that part. So a face is cut
// into the same triangles from both sides, and neighbours leave no gap though they never talk.
#include "Scene/Cells/approximation.h"

#include "Common/memory.h"
#include "Common/vector.h"
#include "Scene/Cells/faces.h"
#include "Scene/Cells/tetrahedra.h"

#include <string.h>

enum { MAX_SPLITS = 160, DESCENTS = 8 };

// The parts of a tetrahedron as sets of corners: edges, faces, and the whole.
static const unsigned parts[11] = {3, 5, 6, 9, 10, 12, 7, 11, 13, 14, 15};
static const int first_part[4] = {0, 6, 10, 11};

typedef struct {
  cr_vertex corners[4];
  unsigned supports[4]; // the cell's corners that each was mixed from
  int generations[4];   // the number of splits that each descends from
  float strays[11];     // over what is allowed; negative until it is known
} tetrahedron;

typedef struct {
  cr_cell *cell;
  const cr_element *element;
  double *node;
  double splits_left;
  double sizes[256]; // by support; zero until it is known
  double *estimate;
  uint64_t seed;
  // A plan has a byte for each tetrahedron, depth first: the part that is split, or 0 for none.
  int8_t *plan; // that is being made
  size_t plan_size, plan_capacity;
  const int8_t *replayed; // or the rest of one that is being followed
} splitter;

static cr_vertex map(const splitter *self, const double place[3]) {
  cr_vertex vertex;
  cr_element_evaluate(self->element, place, self->node);
  memcpy(vertex.place, place, sizeof vertex.place);
  memcpy(vertex.point, self->node, sizeof vertex.point);
  return vertex;
}

// Of the cell's edge, face or body that a part lies in, which neighbours agree on. Its middle
// counts as well, for an edge that closes on itself.
static double size_of(splitter *self, unsigned support) {
  if (self->sizes[support] == 0) {
    const cr_cell *cell = self->element->cell;
    double centre[3], size = 0;
    cr_reference_centre(self->element->form, support, centre);
    const cr_vertex middle = map(self, centre);
    for (size_t a = 0; a < 8; a++)
      for (size_t b = 0; b <= a; b++)
        if (support >> a & support >> b & 1)
          size = cr_max(size, cr_distance(cr_cell_node(cell, a),
                                          a == b ? middle.point : cr_cell_node(cell, b)));
    // Rounded coordinates must not look curved.
    const double noise = cr_element_rounding(self->element) * (cr_norm(middle.point) + size);
    self->sizes[support] = size + noise / cell->source->tolerance + 1e-100;
  }
  return self->sizes[support];
}

// The middle of a part, or halfway from there to its corner `towards`.
static cr_vertex mix(const tetrahedron *t, unsigned part, int towards) {
  const double share = (towards < 0 ? 1 : 0.5) / __builtin_popcount(part);
  cr_vertex vertex = {0};
  for (int v = 0; v < 4; v++)
    if (part >> v & 1) {
      const double weight = v == towards ? share + 0.5 : share;
      cr_add_scaled(vertex.place, weight, t->corners[v].place, vertex.place);
      cr_add_scaled(vertex.point, weight, t->corners[v].point, vertex.point);
    }
  return vertex;
}

static unsigned support_of(const tetrahedron *t, unsigned part) {
  unsigned support = 0;
  for (int v = 0; v < 4; v++)
    support |= part >> v & 1 ? t->supports[v] : 0;
  return support;
}

static void find_chord(const tetrahedron *t, unsigned edge, double direction[3]) {
  cr_subtract(t->corners[__builtin_ctz(edge)].point, t->corners[31 - __builtin_clz(edge)].point,
              direction);
  cr_normalize(direction);
}

// The part of an offset that changes the cell's shape: across the cell's edge, along the normal of
// its face, and none inside it.
static double shape_change(const splitter *self, const tetrahedron *t, unsigned part,
                           const cr_vertex *curved, const double offset[3]) {
  const cr_reference *reference = &cr_references[self->element->form];
  const unsigned support = support_of(t, part);
  const int *face = NULL;
  int faces = 0;
  for (int f = 0; f < reference->face_count; f++) {
    unsigned corners = 0;
    for (int i = 0; i < 4 && reference->faces[f][i] >= 0; i++)
      corners |= 1U << reference->faces[f][i];
    face = support & ~corners ? face : reference->faces[f];
    faces += !(support & ~corners);
  }
  if (!face)
    return 0;
  double axes[2][3], normal[3];
  if (faces > 1) {
    find_chord(t, part, axes[0]);
    cr_cross(axes[0], offset, normal);
    return cr_norm(normal);
  }
  // From small steps towards the face's corners, which are the same on its other side.
  cr_vertex near[4];
  for (int i = 0; i < 4; i++) {
    double place[3];
    cr_subtract(reference->corners[face[face[i] < 0 ? 0 : i]], curved->place, place);
    cr_add_scaled(curved->place, 1e-2, place, place);
    near[i] = map(self, place);
  }
  cr_subtract(near[2].point, near[0].point, axes[0]);
  cr_subtract(near[3].point, near[1].point, axes[1]);
  cr_cross(axes[0], axes[1], normal);
  cr_normalize(normal);
  return fabs(cr_dot(normal, offset));
}

static float find_stray(splitter *self, const tetrahedron *t, unsigned part) {
  // A polynomial strays most in the middle, if it has no degree to spare for waves.
  const int corner_count = __builtin_popcount(part), degree = self->element->degree;
  const bool may_wave = degree == 0 || degree > corner_count;
  const double tolerance = self->element->cell->source->tolerance;
  const double size = size_of(self, support_of(t, part)), allowed = tolerance * size;
  // An offset that leaves the shape alone only moves the field. That is corrected to first order.
  const double allowed_slide = allowed + 0.5 * sqrt(tolerance) * size;
  // A face sags by a third more than edges that all sag alike.
  const double margin = corner_count == 2 ? 1 : 0.7;
  double stray = 0;
  for (int towards = -1; towards < (may_wave ? 4 : 0); towards++)
    if (towards < 0 || part >> towards & 1) {
      const cr_vertex straight = mix(t, part, towards), curved = map(self, straight.place);
      double offset[3];
      cr_subtract(curved.point, straight.point, offset);
      stray = cr_max(stray, margin * cr_norm(offset) / allowed_slide);
      if (margin * cr_norm(offset) > cr_max(stray, 1) * allowed)
        stray = cr_max(stray, margin * shape_change(self, t, part, &curved, offset) / allowed);
    }
  // A corner could otherwise be drawn for ever towards a face that is only just good enough.
  int oldest = MAX_SPLITS, youngest = 0;
  for (int v = 0; v < 4; v++)
    if (part >> v & 1) {
      oldest = t->generations[v] < oldest ? t->generations[v] : oldest;
      youngest = t->generations[v] > youngest ? t->generations[v] : youngest;
    }
  stray /= 1 + 0.25 * cr_max(youngest - oldest - 1, 0);
  // Symmetric cells are full of ties, which rounding would break differently on the two sides.
  if (corner_count == 2) {
    double chord[3];
    find_chord(t, part, chord);
    stray *= 1 + 0.01 * fabs(cr_point_height(chord));
  }
  return (float)cr_min(stray, 1e30);
}

// 0 where nothing strays.
static unsigned choose_part(splitter *self, tetrahedron *t) {
  for (int dimension = 0; dimension < 3; dimension++) {
    int worst = first_part[dimension];
    for (int p = worst; p < first_part[dimension + 1]; p++) {
      if (t->strays[p] < 0)
        t->strays[p] = find_stray(self, t, parts[p]);
      worst = t->strays[p] > t->strays[worst] ? p : worst;
    }
    if (t->strays[worst] > 1)
      return parts[worst];
    if (self->element->degree == 2)
      break;
  }
  return 0;
}

static cr_status plan_split(splitter *self, tetrahedron *t, int splits, unsigned *part) {
  *part = choose_part(self, t);
  if (*part && (splits == MAX_SPLITS || --self->splits_left < 0)) {
    self->cell->rough = true;
    *part = 0;
  }
  if (self->estimate)
    return CR_OK;
  CR_TRY(CR_RESERVE(self->plan, self->plan_capacity, self->plan_size + 1, self->cell->report));
  self->plan[self->plan_size++] = (int8_t)*part;
  return CR_OK;
}

static cr_status fit(const splitter *self, const tetrahedron *t, int splits) {
  // A tetrahedron that stays whole keeps its degree.
  if (splits == 0 && self->element->form == CR_UNIT_TETRAHEDRON && self->element->degree > 0 &&
      self->element->degree <= CR_MAX_DEGREE)
    self->cell->approximator->degree = self->element->degree;
  return cr_approximator_add(self->cell, t->corners);
}

// An estimate follows one child at random, which stands for all of them (Knuth, 1975).
static cr_status refine(splitter *self, tetrahedron *t, int splits, double weight) {
  unsigned part = self->replayed ? (unsigned)*self->replayed++ : 0;
  if (!self->replayed)
    CR_TRY(plan_split(self, t, splits, &part));
  if (!part && self->estimate)
    *self->estimate += weight;
  if (!part)
    return self->replayed ? fit(self, t, splits) : CR_OK;

  const cr_vertex middle = map(self, mix(t, part, -1).place);
  const int count = __builtin_popcount(part);
  self->seed = self->seed * 6364136223846793005U + 1442695040888963407U;
  const int chosen = (int)(self->seed >> 40) % count;
  for (int v = 0, child_number = 0; v < 4; v++) {
    if (!(part >> v & 1) || (self->estimate && child_number++ != chosen))
      continue;
    tetrahedron child = *t;
    child.corners[v] = middle;
    for (int other = 0; other < 4; other++)
      if (part >> other & 1 && t->generations[other] >= child.generations[v])
        child.generations[v] = t->generations[other] + 1;
    child.supports[v] = support_of(t, part);
    for (int p = 0; p < 11; p++)
      child.strays[p] = parts[p] >> v & 1 ? -1 : child.strays[p];
    CR_TRY(refine(self, &child, splits + 1, weight * count));
  }
  return CR_OK;
}

// The sign of the Jacobian, summed over places near the middle.
static int find_winding(const splitter *self) {
  const cr_reference *reference = &cr_references[self->element->form];
  double centre[3], volume = 0;
  cr_reference_centre(self->element->form, (1U << reference->corner_count) - 1, centre);
  for (int v = 0; v < reference->corner_count; v++) {
    cr_vertex probe[4];
    for (int i = 0; i < 4; i++) {
      double place[3];
      for (int k = 0; k < 3; k++)
        place[k] = 0.6 * centre[k] + 0.4 * reference->corners[v][k] + (k + 1 == i ? 1e-3 : 0);
      probe[i] = map(self, place);
    }
    volume += cr_tetrahedron_volume(probe[0].point, probe[1].point, probe[2].point, probe[3].point);
  }
  return volume < 0 ? -1 : 1;
}

static int lowest_of(const cr_cell *cell, const int *corners, int count) {
  int lowest = 0;
  for (int i = 1; i < count; i++)
    if (cr_point_height(cr_cell_node(cell, (size_t)corners[i])) <
        cr_point_height(cr_cell_node(cell, (size_t)corners[lowest])))
      lowest = i;
  return lowest;
}

// Faces are split from their lowest corner, and joined to the lowest of all.
static cr_status refine_all(splitter *self, double weight) {
  const cr_cell *cell = self->element->cell;
  const cr_reference *reference = &cr_references[self->element->form];
  const int apex = lowest_of(cell, (const int[8]){0, 1, 2, 3, 4, 5, 6, 7}, reference->corner_count);
  for (int f = 0; f < reference->face_count; f++) {
    const int *face = reference->faces[f], size = face[3] < 0 ? 3 : 4;
    if (face[0] == apex || face[1] == apex || face[2] == apex || face[3] == apex)
      continue;
    for (int first = lowest_of(cell, face, size), i = 1; i + 1 < size; i++) {
      const int ids[4] = {apex, face[first], face[(first + i) % size],
                          face[(first + i + 1) % size]};
      tetrahedron t = {0};
      for (int v = 0; v < 4; v++) {
        memcpy(t.corners[v].place, reference->corners[ids[v]], sizeof t.corners[v].place);
        memcpy(t.corners[v].point, cr_cell_node(cell, (size_t)ids[v]), sizeof t.corners[v].point);
        t.supports[v] = 1U << ids[v];
      }
      for (int p = 0; p < 11; p++)
        t.strays[p] = -1;
      CR_TRY(refine(self, &t, 0, weight));
    }
  }
  return CR_OK;
}

cr_status cr_curved_split(cr_cell *source, double *estimate) {
  splitter self = {source, source->element, cr_cell_node(source, source->size), .seed = source->id};
  self.estimate = estimate;
  // A sound cell needs far fewer. A mangled one can branch without end, and an estimate miss that.
  self.splits_left = estimate ? INFINITY : 1e4 + 200 / source->source->tolerance;
  cr_status status = CR_OK;
  for (int descent = 0; descent < (estimate ? DESCENTS : 1) && status == CR_OK; descent++)
    status = refine_all(&self, 1.0 / DESCENTS);
  if (status == CR_OK && !estimate)
    return cr_tetrahedra_defer(source, self.plan);
  free(self.plan);
  return status;
}

cr_status cr_curved_fit(cr_cell *source, const int8_t *plan) {
  splitter self = {source, source->element, cr_cell_node(source, source->size), .replayed = plan};
  source->approximator->winding = find_winding(&self);
  source->approximator->curved = true;
  source->approximator->degree = 2;
  return refine_all(&self, 0);
}
