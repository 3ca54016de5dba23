// The makers of segments, one file each.
#ifndef CR_KERNELS_GEOMETRY_H
#define CR_KERNELS_GEOMETRY_H

#include "Kernels/batch.h"

typedef struct {
  void (*make_segments)(cr_batch *batch);
  cr_sampler *sample;
} cr_geometry;

#define cr_tetrahedra_geometry CR_FOR_TARGET(cr_tetrahedra_geometry)
#define cr_hexahedra_geometry CR_FOR_TARGET(cr_hexahedra_geometry)
#define cr_voxels_geometry CR_FOR_TARGET(cr_voxels_geometry)
extern const cr_geometry cr_tetrahedra_geometry, cr_hexahedra_geometry, cr_voxels_geometry;

// Polynomials in the barycentric coordinates 1 to 3, in the form of Polynomial/horner.h.
#define cr_sample_polynomials CR_FOR_TARGET(cr_sample_polynomials)
cr_sampler cr_sample_polynomials;

ALWAYS_INLINE const float *packet_terms(const cr_piece *packet, int field, int cell, int channel,
                                        int term_count) {
  return packet->terms[field] + (size_t)(cell * packet->channels[field] + channel) * term_count;
}

#endif
