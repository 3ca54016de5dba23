// What the two stages of a cell's program share. Core/CellProjection/record.h describes a record.

uniform usamplerBuffer records;
uniform samplerBuffer terms;

const int FRONT_EITHER = 256, BACK_EITHER = 512;

#if SHAPE == TETRAHEDRON
#define Faces vec2 // a number for the front plane, and for the back
#else
#define Faces vec4 // for the front face's two planes, and for the back's
#endif

// A software rasteriser reads what it is handed much faster than a texture.
#define TERMS_ARE_PASSED (SHAPE != VOXELS && TEXELS_0 + TEXELS_1 <= 3)

#if CAREFUL
noperspective PASSED vec3 barycentric;
#endif
flat PASSED ivec3 places; // of the record and of the terms; then the planes' number, and flags
flat PASSED vec3 head;
flat PASSED vec4 weighted[4];
flat PASSED Faces faces[3];
#if HAS_DEPTHS
flat PASSED vec4 depths;
#endif
#if PREFACE
flat PASSED vec4 preface[PREFACE];
#endif
#if TERMS_ARE_PASSED
flat PASSED vec4 passedTerms[TEXELS_0 + TEXELS_1];
#endif

vec4 recordAt(int texel)
{
  return uintBitsToFloat(texelFetch(records, texel));
}

// A grid cell's terms come with its record.
vec4 termAt(int texel)
{
#if GRID_CELL
  return recordAt(texel);
#else
  return texelFetch(terms, texel);
#endif
}

uniform ivec3 lastVoxel;

vec4 fetchPoint(sampler3D image, ivec3 point)
{
#if FOLDED_SIDE
  int index = (point.z * (lastVoxel.y + 2) + point.y) * (lastVoxel.x + 2) + point.x;
  point = ivec3(index, index / FOLDED_SIDE, index / (FOLDED_SIDE * FOLDED_SIDE)) % FOLDED_SIDE;
#endif
  return texelFetch(image, point, 0);
}
