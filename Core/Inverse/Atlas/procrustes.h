// Generalised Procrustes analysis: brings sets of corresponding points together.
#ifndef CR_PROCRUSTES_H
#define CR_PROCRUSTES_H

#include "Common/report.h"

// Moves `count` shapes of `points` x 3 numbers, in place and without mirroring, to where they lie
// nearest to their mean, and the mean nearest to where the first shape was. With `resize`, each
// first gets the mean of their RMS radii.
cr_status cr_procrustes_align(double *shapes, size_t count, size_t points, bool resize,
                              cr_report *report);

#endif
