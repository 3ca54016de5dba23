// The two steps of a radiograph: the shadows of a scene's cylinders, and then its pieces.
#ifndef CR_FILM_H
#define CR_FILM_H

#include "RayCast/tiles.h"

// Both steps. The views have one size, and the film's images follow each other.
cr_status cr_films_expose(const cr_scene *scene, const cr_view *views, size_t count, cr_film film,
                          cr_report *report);

// The second step. `only` is optional: see cr_optics.
cr_status cr_film_expose(const cr_scene *scene, const cr_view *view, const cr_film *film,
                         const cr_mask *only, cr_report *report);

#endif
