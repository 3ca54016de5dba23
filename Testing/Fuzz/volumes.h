// Reads bytes as fields and as what to do with them. Zeros, which also follow the last byte, give
// sound data; so a few changed bytes give data that is nearly sound.
#ifndef CR_FUZZ_VOLUMES_H
#define CR_FUZZ_VOLUMES_H

#include "harness.h"
#include "uses.h"

typedef struct {
  const uint8_t *next, *end;
  void *blocks[16];
  int block_count;
} reader;

static inline int read_byte(reader *in) {
  return in->next < in->end ? *in->next++ : 0;
}

// Mostly `usual` and a little more or less.
static inline double read_number(reader *in, double usual) {
  static const double odd[16] = {NAN,    INFINITY, -INFINITY, 0,    1e29, -1e29, 1e-29, 1e308,
                                 -1e308, 5e-324,   1e-40,     3e38, 1e15, 1e7,   1e-7,  1e-15};
  const int code = (read_byte(in) + 128) % 256 - 128;
  return code < -112 ? odd[code + 128] : usual + code / 32.0;
}

// Each array is a block of just its size, so that a read past its end is noticed.
static inline void *keep(reader *in, const void *bytes, size_t size) {
  void *block = malloc(size + !size);
  REQUIRE(block && in->block_count < 16);
  return in->blocks[in->block_count++] = memcpy(block, bytes, size);
}

static inline void release_blocks(reader *in) {
  while (in->block_count)
    free(in->blocks[--in->block_count]);
}

static inline cr_array read_array(reader *in, size_t tuples, int components) {
  static double values[1 << 13];
  const size_t count = tuples * (size_t)components;
  REQUIRE(count <= sizeof values / sizeof *values);
  const double scale = read_number(in, 1), shift = read_number(in, 0);
  for (size_t i = 0; i < count; i++)
    values[i] = shift + scale * read_number(in, (double)(i * i % 7));
  return (cr_array){keep(in, values, count * sizeof *values), CR_FLOAT64, tuples, components};
}

static inline cr_field read_field(reader *in, size_t points, size_t cells, bool may_be_lattice) {
  static const int bernstein_counts[4] = {4, 10, 20, 56};
  const int kind = read_byte(in), choice = kind / 4 % 4;
  cr_field field = {.location = (cr_location)(kind % 4 % 3), .hounsfield = kind & 64};
  field.component = kind / 16 % 4 % 3 - 2;
  const int components = field.location == CR_BERNSTEIN ? bernstein_counts[choice]
                         : choice == 3                  ? USE_BANDS
                                                        : 1 + choice;
  field.values = read_array(in, field.location == CR_AT_POINTS ? points : cells, components);
  if (may_be_lattice && kind % 4 == 3)
    field.centres = read_array(in, cells, components);
  return field;
}

static inline cr_hidden read_hidden(reader *in, size_t cells) {
  uint8_t flags[256];
  const int pattern = read_byte(in);
  for (size_t cell = 0; cell < cells; cell++)
    flags[cell] = (uint8_t)(pattern >> cell % 7);
  return pattern & 128 ? (cr_hidden){keep(in, flags, cells), 1} : (cr_hidden){0};
}

typedef struct {
  user self;
  int job, option;
} plan;

enum { SCENE_JOBS = 8 };

static inline plan read_plan(reader *in) {
  setenv("CELLRAY_SIMD", "baseline", 0);
  plan result = {.self = {.beam.up = {0, 0, 1}, .tolerance = 1}};
  result.job = read_byte(in);
  result.option = read_byte(in);
  if (result.job / SCENE_JOBS == 2) // seldom, since a mangled curved cell then takes a second
    result.self.tolerance = 0.1;
  cr_beam *beam = &result.self.beam;
  beam->projection = (cr_projection)(read_byte(in) % 4);
  for (int k = 0; k < 3; k++) {
    beam->direction[k] = read_number(in, k == 1);
    beam->isocenter[k] = CR_AUTOMATIC;
  }
  beam->source_to_isocenter = read_number(in, 0);
  return result;
}

static inline cr_status use_scene(plan *p, cr_scene *scene, const cr_part *part) {
  const cr_scene_summary summary = cr_scene_summarize(scene);
  const cr_bcc_options grid = {cr_bounds_diagonal(summary.bounds) / 1.5,
                               {p->option & 2 ? 2 : -INFINITY, INFINITY},
                               p->option & 1,
                               part->attenuation.centres.data ? part : NULL};
  const cr_grid box = cr_bcc_box_round(summary.bounds, 100000);
  REQUIRE(!summary.drawn_cells || (double)box.size[0] * box.size[1] * box.size[2] < 300000);
  switch (p->job % SCENE_JOBS) {
  case 0: return p->job == 8 ? use_exposure(&p->self, scene) : use_radiographs(&p->self, scene);
  case 1: return use_projector(&p->self, scene, NULL);
  case 2: return use_ranks(&p->self, *part, 2);
  case 3: return use_resampling(&p->self, scene);
  case 4: return use_grid(&p->self, scene, &grid);
  default:
    return use_look(&p->self, scene, (cr_mode)(p->job % SCENE_JOBS - 5),
                    (cr_shading)(p->option % 4 % 3), p->option & 4 ? 1 : 0.5);
  }
}

static inline void use_part(plan *p, cr_part part) {
  cr_report *report = &p->self.report;
  cr_scene *scene = NULL;
  if (!succeeds(use_part_as_scene(&p->self, part, p->job % SCENE_JOBS >= 5, NULL, &scene), report))
    return;
  if (p->option & 8)
    cr_scene_move(scene, &part, 1);
  if (part.mesh && p->job % SCENE_JOBS == 3 && p->option & 16)
    succeeds(use_fit(&p->self, scene, part.mesh,
                     (cr_fit_options){p->option / 64, p->option & 1, p->option & 2}),
             report);
  else
    succeeds(use_scene(p, scene, &part), report);
  cr_scene_destroy(scene);
}

#endif
