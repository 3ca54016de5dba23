// One field of a cell. The program holds a copy for each, with the field's number for @.

#if CHANNELS_@ > 1
#define Term_@ vec4
#else
#define Term_@ float
#endif

#if SHAPE == VOXELS

uniform sampler3D voxels_@;
Term_@ voxelTerms_@[8];
#define TERM_@(i) voxelTerms_@[i]
#if CHANNELS_@ > 1
bvec4 voxelIsNan_@;
#else
bool voxelIsNan_@;
#endif

void loadVoxel_@(ivec3 voxel)
{
#if CHANNELS_@ > 0
#define POINT_@(x, y, z) Term_@(fetchPoint(voxels_@, voxel + ivec3(x, y, z)))
  Term_@ sum = TERM_@(0) = POINT_@(0, 0, 0);
#if DEGREE_@ > 0
  Term_@ y = POINT_@(0, 1, 0), z = POINT_@(0, 0, 1), yz = POINT_@(0, 1, 1);
  TERM_@(1) = POINT_@(1, 0, 0) - TERM_@(0);
  TERM_@(2) = y - TERM_@(0);
  TERM_@(3) = POINT_@(1, 1, 0) - y - TERM_@(1);
  TERM_@(4) = z - TERM_@(0);
  TERM_@(5) = POINT_@(1, 0, 1) - z - TERM_@(1);
  TERM_@(6) = yz - z - TERM_@(2);
  sum = TERM_@(7) = POINT_@(1, 1, 1) - yz - TERM_@(5) - TERM_@(1) - TERM_@(3);
#endif
  voxelIsNan_@ = isnan(sum);
#endif
}

#else

#if TERMS_ARE_PASSED
#define TEXEL_@(i) passedTerms[@ * TEXELS_0 + (i)]
#else
#define TEXEL_@(i) termAt(places.y + @ * TEXELS_0 + (i))
#endif
#if CHANNELS_@ > 1
#define TERM_@(i) TEXEL_@(i)
#else
#define TERM_@(i) TEXEL_@((i) / 4)[(i) % 4]
#endif

#endif

Term_@ polynomial_@(vec3 u)
{
#if CHANNELS_@ == 0
  return 0.0;
#elif DEGREE_@ == 0
  return TERM_@(0);
#elif SHAPE == TETRAHEDRON
  // See Core/Common/bernstein.h.
  float p[DEGREE_@ + 1];
  p[0] = 1.0;
  for (int k = 1; k <= DEGREE_@; ++k)
  {
    p[k] = DEGREE_@ > CR_MAX_POWER_DEGREE ? p[k - 1] * (1.0 - u.x - u.y - u.z) : 1.0;
  }
#define TIMES(sum, axis) (sum) * u[axis]
  return HORNER_@(TERM_@, TIMES);
#else
  return CR_TRILINEAR(TERM_@, u);
#endif
}

Bands field_@(vec3 u)
{
#if SHAPE == VOXELS && CHANNELS_@ > 0
  return Bands(mix(polynomial_@(u), Term_@(FILL), voxelIsNan_@));
#else
  return Bands(polynomial_@(u));
#endif
}
