// The stretch of the fragment's ray through its cell.

uniform float edgeMargin;
uniform mat3 rays;
#if HAS_ENDS
uniform sampler2D ends; // the depth of opaque geometry, or of a clipping plane
uniform sampler2D starts;
uniform vec2 depthScale; // the nearest depth, and one over the unit
#endif

struct Segment
{
  vec3 entry, step; // in the cell's local coordinates
  float span;       // in depth; negative for negative matter
};

vec2 rayLimits = vec2(-3e38, 3e38); // in depth
vec3 voxelOrigin = vec3(0.0); // of the voxel that is being crossed

// The ray's direction. It is as long as a unit of depth.
vec3 findRay()
{
  return rays * vec3(floor(gl_FragCoord.xy), 1.0);
}

// The float's value, corrected by the exact low bits.
float refine(float value, uvec4 lowBits, vec2 pixel)
{
  uvec2 whole = uvec2(ivec2(pixel));
  float unit = uintBitsToFloat(lowBits.w), period = unit * 4294967296.0;
  float low = unit * float(int(lowBits.x * whole.x + lowBits.y * whole.y + lowBits.z));
  return low + period * floor((value - low) / period + 0.5);
}

// The lowest s, and minus the highest.
vec2 findBounds(vec2 pixel)
{
  Faces s = faces[0] * pixel.x + faces[1] * pixel.y + faces[2];
#if SHAPE == TETRAHEDRON
  vec2 bounds = s;
#else
  bvec2 either = notEqual(places.zz & ivec2(FRONT_EITHER, BACK_EITHER), ivec2(0));
  vec2 bounds = mix(max(s.xz, s.yw), min(s.xz, s.yw), either);
#endif
#if CAREFUL
  bool nearEdge = (places.z & CR_TEST_ALL_PLANES) != 0 ||
    any(lessThanEqual(abs(barycentric), edgeMargin * fwidth(barycentric)));
  int count = nearEdge ? places.z & (CR_TEST_ALL_PLANES - 1) : 0;
  bounds = nearEdge ? vec2(-1e30) : bounds;
  float held = 1e30;
  for (int p = 0; p < count; ++p)
  {
    uvec4 plane = texelFetch(records, places.x + CR_RECORD_PLANES + p);
    float value = dot(uintBitsToFloat(plane.xyz), vec3(pixel, 1.0));
    if ((plane.w & CR_PLANE_STEEP) != 0u)
    {
      value = refine(value, texelFetch(records, places.x + CR_RECORD_PLANES + count + p), pixel);
    }
    value = min(value, held);
    bool waits = (plane.w & CR_PLANE_EITHER) != 0u, leaves = (plane.w & CR_PLANE_LEAVES) != 0u;
    held = waits ? value : 1e30;
    bounds = waits ? bounds : max(bounds, leaves ? vec2(-1e30, value) : vec2(value, -1e30));
  }
#endif
  return bounds;
}

Segment partOf(Segment whole, float from, float to)
{
  return Segment(whole.entry + from * whole.step, (to - from) * whole.step, (to - from) * whole.span);
}

// False where the ray misses.
bool findSegment(out Segment segment)
{
  vec2 pixel = floor(gl_FragCoord.xy) - head.xy;
  vec2 s = findBounds(pixel) * vec2(1.0, -1.0);
  vec4 base = weighted[0] * pixel.x + weighted[1] * pixel.y + weighted[3];
  vec4 near = base + s.x * weighted[2], far = base + s.y * weighted[2];
  float both = 1.0 / (near.w * far.w);
  segment.entry = near.xyz * (both * far.w);
  segment.step = far.xyz * (both * near.w) - segment.entry;
  segment.span = (s.y - s.x) * both * head.z;
  bool meets = s.y > s.x;
#if HAS_ENDS
  ivec2 at = ivec2(gl_FragCoord.xy);
  vec2 limits = vec2(HAS_STARTS != 0 ? texelFetch(starts, at, 0).x : -3e38, texelFetch(ends, at, 0).x);
  rayLimits = (limits - depthScale.x) * depthScale.y;
  limits = vec2(IGNORES_STARTS != 0 ? -3e38 : rayLimits.x, rayLimits.y) - dot(depths, vec4(segment.entry, 1.0));
  limits = clamp(clamp(limits, -2.0, 2.0) / abs(segment.span), 0.0, 1.0);
  segment = partOf(segment, limits.x, limits.y);
  meets = meets && limits.y > limits.x;
#endif
  return meets;
}
