// The curve from one point of a line to the next, and its arc length.
#ifndef CR_SPAN_H
#define CR_SPAN_H

#include "Scene/Cylinders/lines.h"

enum { CR_SPAN_PANELS = 16, CR_SPAN_NODES = 4 };

typedef struct {
  const cr_lines *lines;
  const cr_sweep *sweep;
  double nodes[CR_SPAN_NODES], weights[CR_SPAN_NODES];
} cr_curves;

cr_curves cr_curves_of(const cr_lines *lines, const cr_sweep *sweep);

typedef struct {
  const cr_curves *curves;
  bool straight;      // and travelled at one speed
  double terms[4][3]; // by the powers of the parameter, which runs from 0 to 1
  double length;
  double turning;                     // radians, at most
  double lengths[CR_SPAN_PANELS + 1]; // up to even steps of the parameter
} cr_span;

void cr_span_init(cr_span *span, const cr_curves *curves, size_t line, size_t point);
void cr_span_point(const cr_span *span, double parameter, double point[3]);

// The parameter at a share of the length.
double cr_span_parameter(const cr_span *span, double share);

#endif
