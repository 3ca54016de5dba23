// Places a fan's vertex, and hands the triangle that it ends its two faces.

uniform vec2 windowSize;

layout(location = 0) in vec2 position;
layout(location = 1) in uint record;
layout(location = 2) in uvec4 details; // front, back, colour, planes

void main()
{
  gl_Position = vec4((2.0 * position + 1.0) / windowSize - 1.0, 0.0, 1.0);
#if CAREFUL
  barycentric = vec3(equal(details.zzz, uvec3(0, 1, 2)));
#endif

  int first = int(record);
  uvec4 heading = texelFetch(records, first + CR_RECORD_HEAD);
  head = uintBitsToFloat(heading.xyz);
  places = ivec3(first, int(heading.w) * (GRID_CELL != 0 ? 1 : TEXELS_0 + TEXELS_1), details.w);
  for (int i = 0; i < 4; ++i)
  {
    weighted[i] = recordAt(first + CR_RECORD_WEIGHTED + i);
  }
#if HAS_DEPTHS
  depths = recordAt(first + CR_RECORD_DEPTHS);
#endif
#if PREFACE
  for (int i = 0; i < PREFACE; ++i)
  {
    preface[i] = recordAt(first - PREFACE + i);
  }
#endif
#if TERMS_ARE_PASSED
  for (int i = 0; i < TEXELS_0 + TEXELS_1; ++i)
  {
    passedTerms[i] = termAt(places.y + i);
  }
#endif

  ivec2 at = first + CR_RECORD_PLANES + ivec2(details.xy);
  uvec4 front = texelFetch(records, at.x), back = texelFetch(records, at.y);
#if SHAPE == TETRAHEDRON
  for (int k = 0; k < 3; ++k)
  {
    faces[k] = uintBitsToFloat(uvec2(front[k], back[k]));
  }
#else
  // A subcell of a hexahedron has one plane a face.
  at += int((places.z & ~CR_TEST_ALL_PLANES) >= 12);
  uvec4 otherFront = texelFetch(records, at.x), otherBack = texelFetch(records, at.y);
  for (int k = 0; k < 3; ++k)
  {
    faces[k] = uintBitsToFloat(uvec4(front[k], otherFront[k], back[k], otherBack[k]));
  }
  places.z |= ((front.w & CR_PLANE_EITHER) != 0u ? FRONT_EITHER : 0) | ((back.w & CR_PLANE_EITHER) != 0u ? BACK_EITHER : 0);
#endif
}
