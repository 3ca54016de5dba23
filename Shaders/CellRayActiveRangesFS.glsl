// The stored values at which something shows. See Core/Scene/Look/look.h.

uniform int activeCount;
uniform vec2 activeRanges[CR_MAX_ACTIVE_RANGES];

bool isActive(float low, float high)
{
  bool passes = false;
  for (int i = 0; i < CR_MAX_ACTIVE_RANGES; ++i)
  {
    passes = passes || (i < activeCount && high > activeRanges[i].x && low < activeRanges[i].y);
  }
  return passes;
}
