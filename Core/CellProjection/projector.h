// Everything that the OpenGL back end draws, made ready without OpenGL. It is not installed, and
// may change with any release.
//
// A scene's coefficients are uploaded once, in coefficient buffers. Each frame then streams the
// cells as draw batches of triangles, once for every four bands.
#pragma once

#include "cellray/radiograph.h"
#include "cellray/volume.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { CR_PASS_BANDS = 4, CR_WINDOW_SIZE = 4096 };

typedef struct cr_projector cr_projector;

typedef struct {
  size_t buffer_texels; // of a texture buffer; at least 1024
  int subpixel_bits;
} cr_device;

// Why the scene cannot be projected; NULL if it can.
const char *cr_projector_find_obstacle(const cr_scene *scene);

// Whether casting rays on the CPU is sure to be faster, even beside a graphics card.
bool cr_projector_is_outrun(const cr_scene *scene);

// The scene must outlive the projector.
cr_status cr_projector_create(cr_projector **projector, const cr_scene *scene, cr_device device,
                              cr_report *report);
void cr_projector_destroy(cr_projector *self);

// Call after cr_scene_update, with what that redid. With CR_NEW_FIELDS the coefficient buffers must
// be uploaded again. After a failure the projector can only be destroyed.
cr_status cr_projector_update(cr_projector *self, unsigned redone, cr_report *report);

typedef enum { CR_TETRAHEDRON_BUFFER, CR_HEXAHEDRON_BUFFER, CR_VOXEL_BUFFER } cr_buffer_shape;

// Cells of one kind, or one block of voxels. A texel holds four terms of a field with one channel,
// and otherwise one term of a pass's four bands.
typedef struct {
  cr_buffer_shape shape;
  int degrees[2], channels[2]; // of the primary and the secondary field
  int texels[2];               // that each takes of a cell's
  size_t cells;
  bool grid_cell; // its cells are made in each frame, and their terms come with their records
  int size[3];    // of voxels, in points
  const float *presence;     // of voxels, by their first points; NULL where all are present
  float fill;                // the value of a voxel with a NaN
  int macrocells[3];         // of the voxels of a scene for looks; otherwise 0
  const float *lows, *highs; // of the macrocells
} cr_coefficient_buffer;

const cr_coefficient_buffer *cr_projector_buffers(const cr_projector *self, size_t *count);
void cr_projector_write_buffer(const cr_projector *self, size_t buffer, int pass, float *texels);

// One number a point, or four if the field has several channels. NaN is empty space.
void cr_projector_write_voxels(const cr_projector *self, size_t buffer, int field, int pass,
                               float *values);

typedef enum { CR_ANY_ORDER, CR_NEAR_FIRST, CR_FAR_FIRST } cr_order;

// The part of a view that one framebuffer holds: at most CR_WINDOW_SIZE a side, from a multiple of
// it.
typedef struct {
  int corner[2], size[2];
} cr_window;

// The shaders measure depth from `nearest` in units of `depth_unit`. At the window's pixel (x, y),
// one such unit is length_unit |x rays[0] + y rays[1] + rays[2]| long.
typedef struct {
  double nearest, depth_unit, length_unit;
  double field_units[2]; // what a stored value of one stands for
  float rays[3][3];
  float edge_margin; // how far the rasteriser's edges may lie from the true ones, in pixels
} cr_shader_units;

// For the frames to come of a scene for looks. The look is borrowed.
void cr_projector_set_look(cr_projector *self, const cr_look *look);

// Starts a frame, and sorts it. The view is borrowed until the next. A ray's stretch through a cell
// may come out too long by `slack`, which makes cells cheaper to draw.
cr_status cr_projector_begin(cr_projector *self, const cr_view *view, cr_window window,
                             cr_order order, double slack, cr_shader_units *units,
                             cr_report *report);

// Shaders/CellRayCellVS.glsl reads it. A triangle takes its faces from its last vertex.
typedef struct {
  float x, y;      // in pixels from the window's first
  uint32_t record; // its first texel
  uint8_t front, back, colour;
  uint8_t planes; // their number; plus CR_TEST_ALL_PLANES
} cr_batch_vertex;

typedef struct {
  size_t buffer;
  size_t first, count; // of the indices
  bool careful;        // fragments close to an edge must test every plane
  bool gentle;         // each record follows a patch of the transfer function
} cr_draw;

typedef struct {
  cr_batch_vertex *vertices;
  uint32_t *indices;
  void *records; // four words a texel
  cr_draw *draws;
  size_t vertex_count, index_count, texel_count, draw_count;
} cr_draw_batch;

// Gives the frame's draw batches in order, and then NULL; the call after that starts again. A draw
// batch lasts until the next call.
cr_status cr_projector_next(cr_projector *self, int pass, const cr_draw_batch **batch,
                            cr_report *report);

// Whether it is time, before the next draw batch, to show the projector what has been drawn: the
// window as RGBA. Cells that lie behind what is opaque are then left out.
bool cr_projector_wants_framebuffer(const cr_projector *self);
void cr_projector_cull(cr_projector *self, const float *framebuffer);

// The ways that a cell can look.
typedef enum {
  CR_TRIANGLE_CASE, // of a tetrahedron: one corner looks to be inside the other three
  CR_QUADRANGLE_CASE,
  CR_CASE_0, // of a hexahedron, by the number of corners that look to be inside one face
  CR_CASE_1,
  CR_CASE_1A,
  CR_CASE_1B,
  CR_CASE_1C,
  CR_CASE_1D,
  CR_CASE_2,
  CR_CASE_4,
  CR_FAN_CASES,
  CR_SPLIT_CASE = CR_FAN_CASES, // a hexahedron that is drawn as tetrahedra
  CR_BOXED_CASE,                // a cell that is drawn as the rectangle round it
  CR_CASES,
} cr_case;

typedef struct {
  size_t cases[CR_CASES]; // the subcells of a split hexahedron count as tetrahedra too
  size_t triangles, layers, broken_cycles;
  size_t unordered_pixels; // where no order of cells is right, rounded up to small squares
} cr_frame_counts;

cr_frame_counts cr_projector_count(const cr_projector *self);

// What a pass left in the framebuffer, by rows of the window. Each is in the shaders' units.
typedef struct {
  const float *values; // NULL if it was not drawn
  size_t stride;
} cr_channel;

typedef struct {
  cr_channel depth, integrals[CR_PASS_BANDS], glows[CR_PASS_BANDS];
} cr_pass_sums;

// Writes the pass's bands of the window into the view's images. Passes must come in order.
void cr_projector_read_back(const cr_projector *self, int pass, const cr_pass_sums *sums,
                            cr_exposure exposure, const cr_radiograph *images);

// After the last pass: takes the unordered pixels again, on the CPU.
cr_status cr_projector_retrace(const cr_projector *self, cr_exposure exposure,
                               const cr_radiograph *images, cr_report *report);

// Likewise for a look: the window's `framebuffer` becomes `rgba`, with the unordered pixels painted
// again.
cr_status cr_projector_repaint(const cr_projector *self, const float *framebuffer, uint8_t *rgba,
                               cr_report *report);

// Writes GLSL macros for the Gauss rule of `count` nodes, `name`_NODES, _WEIGHTS, _POWERS and
// _INTEGRALS, as Common/gauss.h has them; or for Horner's rule on the terms T(i) of a tetrahedron,
// written out because compilers do not unroll loops this deep.
enum { CR_MACRO_BYTES = 8192 };
void cr_shader_write_rule(const char *name, int count, char text[CR_MACRO_BYTES]);
void cr_shader_write_horner(int degree, char text[CR_MACRO_BYTES]);

// A look for the shaders' uniforms. It points into the look.
typedef struct {
  cr_mode mode;
  int active_count;
  const float (*active_ranges)[2];

  cr_shading shading;
  float material[4]; // ambient, diffuse, specular, and its power
  int light_count;
  const float (*light_directions)[3], (*light_colours)[3];

  // Of isosurfaces:
  int level_count;
  const float (*levels)[4]; // the colour, and the stored value
  float surface_opacity;
  float least_transmission; // layers behind this do not show

  // Of the other modes:
  size_t texel_count; // of the knots, for Shaders/CellRayKnots.glsl
  int ramps[2][2];    // the first texel and the count of knots
  float slopes[2][2]; // of the opacity and of the colour
  bool separate;      // the colour reads the secondary field
  double unit_distance, highest_extinction;
} cr_look_uniforms;

// Also writes the knots, unless `texels` is NULL.
cr_look_uniforms cr_look_lay_out(const cr_look *look, float (*texels)[4]);

#ifdef __cplusplus
}
#endif
