// Volume rendering on the CPU: composite pictures, isosurfaces and maxima.
//
// Make a scene with `for_looks`, and a look for that scene. Then paint any number of views, from
// any number of threads. Threads and vector instructions are as radiograph.h says.
#ifndef CELLRAY_VOLUME_H
#define CELLRAY_VOLUME_H

#include "scene.h"
#include "view.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { CR_MAX_ISOVALUES = 128, CR_MAX_LIGHTS = 16 };

// A colour map or an opacity map. It is constant below its first node and above its last, and
// between two nodes it has no peak that a few samples would miss. It is called only while a look is
// made, on the caller's thread.
typedef struct {
  const double *nodes; // values of the field, in any order
  size_t node_count;
  // Writes an opacity, or red, green and blue from 0 to 1. It is also asked for NaN.
  void (*evaluate)(void *context, double value, double *result);
  void *context;
} cr_map;

typedef enum {
  CR_COMPOSITE,  // at every point of a ray, the extinction is the opacity over the unit distance
  CR_MAXIMUM,    // the colour and the opacity of the largest value along a ray
  CR_ISOSURFACE, // always lit, and only by the lights on the side that is seen
} cr_mode;

typedef struct {
  size_t size;
  cr_mode mode;
  cr_map colour;
  // Not for isosurfaces:
  cr_map opacity;
  double unit_distance;
  // Only for isosurfaces:
  const double *isovalues; // none stand for the middle of the scene's range
  size_t isovalue_count;
  double surface_opacity; // from 0 to 1
} cr_look_options;

// The maps or the isovalues, made ready for a scene's fields. It outlasts points that move a
// little, and also serves the regions of a shared scene. Make it again after an update with
// CR_NEW_FIELDS.
typedef struct cr_look cr_look;

cr_status cr_look_create(cr_look **look, const cr_scene *scene, const cr_look_options *options,
                         cr_report *report);
void cr_look_destroy(cr_look *look);

// Why a look's pictures are empty from every side.
typedef enum {
  CR_MAY_SHOW,
  CR_TRANSPARENT,       // the opacity is zero at every value of the data
  CR_CONSTANT_CELLS,    // such a field has no isosurface
  CR_NO_VALUE_IN_RANGE, // the data reaches no isovalue
} cr_visibility_hint;
cr_visibility_hint cr_look_judge(const cr_look *look);

typedef enum {
  CR_UNSHADED,
  CR_GOURAUD, // lit where a ray enters and leaves each cell
  CR_PHONG,   // lit all along the ray
} cr_shading;

typedef struct {
  double direction[3]; // towards the light, in the view's eye space
  double colour[3];    // times its intensity
} cr_light;

// Phong's model, on the level surfaces of the field that the opacity map reads. With no light, the
// diffuse share counts as ambient.
typedef struct {
  size_t size;
  cr_shading shading; // of CR_COMPOSITE
  double ambient, diffuse, specular, specular_power;
  const cr_light *lights;
  size_t light_count;
} cr_lighting;

// It takes no time. A new look has an ambient light of 1.
cr_status cr_look_set_lighting(cr_look *look, const cr_lighting *lighting, cr_report *report);

// The caller's arrays, by rows from the bottom.
typedef struct {
  size_t size;
  uint8_t *rgba; // pixels x 4, premultiplied
  float *depths; // optional, for opaque isosurfaces: the view's depth of each, or infinity
} cr_picture;

// Of a shared scene, only CR_MAXIMUM can be painted whole. The other modes need an order along each
// ray: paint each rank's region (see parallel.h), and blend those in the order of the regions.
cr_status cr_volume_paint(const cr_scene *scene, const cr_view *view, const cr_look *look,
                          const cr_picture *picture, cr_report *report);

#ifdef __cplusplus
}
#endif
#endif
