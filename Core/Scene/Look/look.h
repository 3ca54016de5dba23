// How a mapped scene is to look. It is not installed, and may change with any release.
#ifndef CR_LOOK_H
#define CR_LOOK_H

#include "Scene/Look/active_ranges.h"
#include "cellray/scene.h"

#ifdef __cplusplus
extern "C" {
#endif

// A transfer function. It is constant below its first node and above its last, and between two
// nodes it has no peak that a few samples would miss. Of a colour it writes three numbers.
typedef struct {
  const double *nodes; // in any order
  size_t node_count;
  void (*evaluate)(void *context, double value, double *result); // also of NaN
  void *context;
} cr_map;

// A ray ends when less than this much of what lies behind would show.
#define CR_OPAQUE (1.0F / 512)

// The two maps, made ready for one scene. The extinction is the opacity over `unit_distance`.
typedef struct cr_transfer_function cr_transfer_function;
cr_status cr_transfer_function_create(cr_transfer_function **transfer, const cr_scene *scene,
                                      const cr_map *colour, const cr_map *opacity,
                                      double unit_distance, cr_report *report);
void cr_transfer_function_destroy(cr_transfer_function *transfer);

// False where the opacity is zero for all of the scene's values.
bool cr_transfer_shows(const cr_transfer_function *transfer, const cr_scene *scene);

enum { CR_MAX_ISOVALUES = 128 };

// Isosurfaces, made ready for one scene.
typedef struct {
  int count;
  float levels[CR_MAX_ISOVALUES][4]; // the colour and the stored value, which ascends
  float opacity;
  cr_active_ranges active;
} cr_surfaces;

// No values stand for the middle of the scene's range.
cr_status cr_surfaces_init(cr_surfaces *surfaces, const cr_scene *scene, const double *values,
                           size_t count, const cr_map *colour, double opacity, cr_report *report);

// Why there is nothing to see.
typedef enum { CR_SURFACES_MAY_SHOW, CR_CONSTANT_CELLS, CR_NO_VALUE_IN_RANGE } cr_surfaces_outlook;
cr_surfaces_outlook cr_surfaces_judge(const cr_surfaces *surfaces, const cr_scene *scene);

typedef enum { CR_UNSHADED, CR_GOURAUD, CR_PHONG } cr_shading;
enum { CR_MAX_LIGHTS = 16 };

typedef struct {
  cr_shading shading;
  bool solid; // only the lights on the side of a surface that is seen count
  float ambient, diffuse, specular, specular_power;
  int count;
  float directions[CR_MAX_LIGHTS][3]; // towards each light, in eye space, of length one
  float colours[CR_MAX_LIGHTS][3];
} cr_lighting;

typedef enum { CR_COMPOSITE, CR_MAXIMUM, CR_ISOSURFACE } cr_mode;

typedef struct {
  cr_mode mode;
  const cr_transfer_function *transfer;
  cr_lighting lighting;
  const cr_surfaces *surfaces; // for isosurfaces, which need no transfer function
} cr_look;

#ifdef __cplusplus
}
#endif
#endif
