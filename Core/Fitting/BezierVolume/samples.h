// An image's samples, continued past its borders.
#ifndef CR_SAMPLES_H
#define CR_SAMPLES_H

#include "Common/report.h"
#include "cellray/data.h"

typedef struct {
  cr_grid grid; // a point for each sample, and no hidden cells
  cr_field field;
  cr_hidden blanked, hidden_voxels;
  double negligible; // smaller values are read as zero
} cr_samples;

cr_status cr_samples_init(cr_samples *samples, const cr_grid *grid, const cr_field *field,
                          cr_hidden blanked, cr_report *report);

// Reads every sample, to find their range and to refuse what floats cannot hold.
cr_status cr_samples_survey(cr_samples *samples, double range[2], cr_loop loop);

enum { CR_MAX_RUN = 32 };

// Writes up to CR_MAX_RUN samples along x, which may reach past the borders. Empty space is NaN.
void cr_samples_read(const cr_samples *samples, const int first[3], int count, float *values);

bool cr_samples_hide_voxel(const cr_samples *samples, const int voxel[3]);

#endif
