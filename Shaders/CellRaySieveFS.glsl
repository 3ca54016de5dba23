// The stored values at which something shows. See Core/Scene/Look/active_ranges.h.

uniform int sieveCount;
uniform vec2 sieve[8];

bool passesSieve(float low, float high)
{
  bool passes = false;
  for (int i = 0; i < 8; ++i)
  {
    passes = passes || (i < sieveCount && high > sieve[i].x && low < sieve[i].y);
  }
  return passes;
}
