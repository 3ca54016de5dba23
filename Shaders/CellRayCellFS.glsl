// Passes the fragment's segment to the optics: whole, or voxel by voxel from near to far. An optics
// has addSegment, which returns false once nothing more can be seen, and writeOutputs.

#if SHAPE == VOXELS

#if HAS_PRESENCE
uniform sampler3D presence;
#endif

#if HAS_MACROCELLS
uniform sampler3D macrocells; // their lowest and highest values

// How many more faces the ray crosses along each axis before it can leave the macrocell; negative where
// something may show in it.
vec3 findFacesLeft(ivec3 voxel, vec3 heading)
{
  vec2 bounds = texelFetch(macrocells, voxel / CR_MACROCELL, 0).xy;
  vec3 inner = vec3(voxel % CR_MACROCELL);
  return isActive(bounds.x, bounds.y) ? vec3(-1.0) : mix(inner, CR_MACROCELL - 1.0 - inner, step(0.0, heading));
}
#endif

// Amanatides and Woo, 1987.
void traverse(Segment whole)
{
  bvec3 still = lessThan(abs(whole.step), vec3(1e-5));
  vec3 heading = sign(whole.step), interval = 1.0 / max(abs(whole.step), 1e-30);
  // A ray that runs in a face between voxels falls on the side that the CPU's does.
  vec3 start = whole.entry + 1e-4 * vec3(still) * sign(weighted[0].xyz + weighted[1].xyz * (CR_NUDGE_Y / CR_NUDGE_X));
  vec3 first = clamp(floor(start), vec3(0.0), vec3(lastVoxel)), taken = vec3(0.0);
  vec3 crossing = mix((first + step(0.0, heading) - whole.entry) * heading * interval, vec3(1e30), still);
  interval = mix(interval, vec3(1.0), still);
  for (float at = 0.0; at < 1.0;)
  {
#if HAS_MACROCELLS
    while (at < 1.0)
    {
      vec3 left = findFacesLeft(clamp(ivec3(first + taken * heading), ivec3(0), lastVoxel), heading);
      if (left.x < 0.0)
      {
        break;
      }
      vec3 lasts = taken + left, exits = crossing + lasts * interval;
      at = clamp(min(min(exits.x, exits.y), exits.z), at, 1.0);
      taken = mix(clamp(floor((at - crossing) / interval) + 1.0, taken, lasts), lasts + 1.0,
                  lessThanEqual(exits, vec3(at)));
    }
#endif
    vec3 next = crossing + taken * interval;
    float exit = min(min(min(next.x, next.y), next.z), 1.0);
    ivec3 voxel = clamp(ivec3(first + taken * heading), ivec3(0), lastVoxel);
    Segment part = partOf(whole, at, max(exit, at));
    part.entry -= voxelOrigin = vec3(voxel);
#if HAS_PRESENCE
    part.span *= fetchPoint(presence, voxel).x;
#endif
    loadVoxel_0(voxel);
    loadVoxel_1(voxel);
    at = addSegment(part) ? max(exit, at) : 1.0;
    taken += step(next, vec3(exit));
  }
}

#else
#define traverse addSegment
#endif

void main()
{
  Segment segment;
  if (!findSegment(segment))
  {
    // Discarding is slow in software, and only careful cells have many fragments that miss.
#if CAREFUL
    discard;
#endif
    segment = Segment(vec3(0.0), vec3(0.0), 0.0);
  }
  traverse(segment);
  writeOutputs();
}
