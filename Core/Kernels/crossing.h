// Where rays cross a cell whose faces have bounded them: as segments, or at once as integrals.
//
// Each geometry has a number s that is linear on the screen, and runs from 0 to 1 through a cell.
#ifndef CR_KERNELS_CROSSING_H
#define CR_KERNELS_CROSSING_H

#include "Kernels/footprint.h"

// Blocks go a few at a time. They share the loads and branches of a cell, and hide each other's
// latency.
enum { RUN = 2 };
#define EACH_BLOCK UNROLL for (int i = 0; i < RUN; i++)

typedef struct {
  vfloat x[RUN], y[RUN];
  vfloat low[RUN], high[RUN]; // of s
  int blocks[RUN];
} cr_run;

typedef struct {
  // The cell's three own coordinates times the perspective weight, and that weight: each is a plane
  // plus s times a rate. A linear batch has two: the field, from its origin, and the depth.
  cr_cell_planes weighted[4];
  cr_cell_floats rates[4], origins;
  cr_cell_floats depths[4]; // of the origin of the own coordinates, and for a unit of each
  cr_cell_floats thickness; // the depth for a unit of s, where the weight is one
  cr_cell_ints reversed;    // s falls along the ray
} cr_interiors;

// An own coordinate is start + t stride slope, for t from 0 to 1. All is finite for rays that miss.
typedef struct {
  vfloat span[RUN], stride[RUN], start[3][RUN], slope[3][RUN];
} cr_crossing;

// From the lowest s to the highest, unless it is `reversed`.
ALWAYS_INLINE void crossing_find(const cr_interiors *cells, int cell, const cr_run *run,
                                 bool reversed, const int coordinates, cr_crossing *crossing) {
  const float weight_rate = cells->rates[3][cell];
  vfloat in[RUN], scale[RUN];
  EACH_BLOCK {
    in[i] = reversed ? run->high[i] : run->low[i];
    const vfloat extent = run->high[i] - run->low[i];
    const vfloat weight_in =
        plane_at(cells->weighted[3], cell, run->x[i], run->y[i]) + in[i] * weight_rate;
    const vfloat weight_out = weight_in + (reversed ? -extent : extent) * weight_rate;
    const vfloat both = keep(extent > 0, reciprocal(weight_in * weight_out));
    const vfloat share = extent * both;
    scale[i] = both * weight_out;
    crossing->span[i] = share * cells->thickness[cell];
    crossing->stride[i] = (reversed ? -share : share) * weight_in;
  }
  UNROLL for (int k = 0; k < coordinates; k++) EACH_BLOCK {
    const float rate = cells->rates[k][cell];
    crossing->start[k][i] =
        (plane_at(cells->weighted[k], cell, run->x[i], run->y[i]) + in[i] * rate) * scale[i];
    crossing->slope[k][i] = rate - crossing->start[k][i] * weight_rate;
  }
}

// The batch has room for them. Returns the next free segment.
ALWAYS_INLINE cr_segment *crossing_append(const cr_interiors *cells, int cell, const cr_run *run,
                                          const bool linear, cr_segment *segment) {
  cr_crossing crossing;
  if (cells->reversed[cell])
    crossing_find(cells, cell, run, true, 3 - linear, &crossing);
  else
    crossing_find(cells, cell, run, false, 3 - linear, &crossing);
  vfloat depths[RUN];
  EACH_BLOCK {
    depths[i] = cells->depths[0][cell] + (linear ? crossing.start[1][i] : -splat(0));
    UNROLL for (int k = 0; k < 3; k++) if (!linear) depths[i] +=
        crossing.start[k][i] * cells->depths[k + 1][cell];
    if (linear)
      crossing.start[0][i] += cells->origins[cell];
  }
  EACH_BLOCK {
    segment->depth = depths[i];
    segment->span = crossing.span[i];
    UNROLL for (int k = 0; k < 3 - 2 * linear; k++) {
      segment->entry[k] = crossing.start[k][i];
      segment->step[k] = crossing.slope[k][i] * crossing.stride[i];
    }
    segment->cell = cell;
    segment->block = run->blocks[i];
    segment += any_above(run->high[i], run->low[i]);
  }
  return segment;
}

// The values of a cell's field at two places.
typedef void cr_pair_evaluator(const float *terms, int degree, const vfloat u[2][3],
                               vfloat values[2]);

// By Gauss's rule, up to degree 3. A field of degree 1 is that of a linear batch. `sums` are the
// batch's.
ALWAYS_INLINE void crossing_integrate(const cr_interiors *cells, int cell, const cr_run *run,
                                      const float *terms, const int degree,
                                      cr_pair_evaluator *evaluate, vfloat (*sums)[2]) {
  cr_crossing crossing;
  crossing_find(cells, cell, run, false, degree > 1 ? 3 : degree, &crossing);
  vfloat means[RUN];
  EACH_BLOCK {
    if (degree == 0) {
      means[i] = splat(terms[0]);
    } else if (degree == 1) {
      means[i] = crossing.start[0][i] + cells->origins[cell] +
                 0.5F * crossing.stride[i] * crossing.slope[0][i];
    } else {
      const vfloat nodes[2] = {0.211324865F * crossing.stride[i],
                               0.788675135F * crossing.stride[i]};
      vfloat u[2][3], values[2];
      UNROLL for (int k = 0; k < 3; k++) UNROLL for (int n = 0; n < 2; n++) u[n][k] =
          crossing.start[k][i] + nodes[n] * crossing.slope[k][i];
      evaluate(terms, degree, u, values);
      means[i] = 0.5F * (values[0] + values[1]);
    }
  }
  EACH_BLOCK {
    sums[run->blocks[i]][0] += crossing.span[i];
    sums[run->blocks[i]][1] += crossing.span[i] * means[i];
  }
}

#endif
