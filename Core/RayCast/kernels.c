// The table of optics, for the instruction set that this file is being compiled for.
#include "RayCast/tiles.h"

#include "RayCast/Optics/optics.h"

const cr_kernels CR_FOR_TARGET(cr_kernels) = {.lanes = LANES,
                                              .integrate = cr_integrate_tile,
                                              .trace_quadric = cr_trace_quadric,
                                              .emit = cr_emit_tile,
                                              .composite = cr_composite_tile,
                                              .isosurface = cr_isosurface_tile,
                                              .maximize = cr_maximize_tile};
