// Exact line integrals of a scene, on the CPU. OpenMP sets the number of threads, which never
// changes a pixel. CELLRAY_SIMD=baseline|avx2|avx512 caps the vector instructions.
#ifndef CELLRAY_RADIOGRAPH_H
#define CELLRAY_RADIOGRAPH_H

#include "scene.h"
#include "view.h"

#ifdef __cplusplus
extern "C" {
#endif

// The instructions that a call would use now, as CELLRAY_SIMD names them; "" if that names none.
const char *cr_vector_path(void);

// The caller's arrays, by rows. Each may be NULL.
typedef struct {
  float *line_integral; // pixels x bands
  float *transmission;  // pixels x bands
  float *path_length;   // pixels
  float *intensity;     // pixels x bands, or pixels with a spectrum: I under dI/ds = e - mu I
} cr_radiograph;

typedef struct {
  double scale, baseline; // the attenuation is scale x (value - baseline)
  double backlight;       // the intensity where a ray starts
  const double *spectrum; // optional: a weight for each band, by which the intensity is summed
} cr_exposure;

// Refuses a series of views that is past the limits or would not fit in memory.
cr_status cr_radiograph_check_size(const int resolution[2], size_t views, int bands,
                                   cr_report *report);

cr_status cr_radiograph_take(const cr_scene *scene, const cr_view *view, cr_exposure exposure,
                             const cr_radiograph *images, cr_report *report);

typedef struct {
  size_t size;
  const cr_view *views; // of one size
  size_t view_count;
  cr_exposure exposure;
  cr_radiograph images;  // each holds the pictures of all views, one after another
  double cylinder_scale; // optional: for cylinders that have their own units, in place of the scale
  // Optional: another back end, which takes this process's cells in one view. It is not asked where
  // cylinders or the regions of a shared scene need the CPU.
  cr_status (*take)(void *context, size_t view, const cr_radiograph *images, cr_report *report);
  void *context;
} cr_series;

// Several views at once, which lets cylinders' droplets be sampled once for all. It also takes a
// shared scene, and then needs `line_integral`; every rank gets the whole pictures. With an
// emission the scene keeps a copy of its region's cells until the next update.
cr_status cr_radiographs_take(cr_scene *scene, const cr_series *series, cr_report *report);

// An exposure that shows the first band well from any side. A field that is largely negative, as a
// CT in Hounsfield units is, gets the lowest mean along any ray as the baseline.
cr_status cr_exposure_choose(const cr_scene *scene, cr_exposure *exposure, cr_report *report);

// Writes `colour` with opacity 1 - the first band's transmission, as premultiplied RGBA.
cr_status cr_radiograph_paint(const cr_scene *scene, const cr_view *view, cr_exposure exposure,
                              const double colour[3], uint8_t *rgba, cr_report *report);

#ifdef __cplusplus
}
#endif
#endif
