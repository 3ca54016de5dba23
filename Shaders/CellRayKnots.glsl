// A transfer function's ramps. Core/CellProjection/draw_look.c lays them out.

uniform samplerBuffer knots;
uniform ivec2 ramps[2]; // the first texel, and the count of knots

// The knot's value and the next one's, and their opacities.
vec4 fetchKnot(int ramp, int knot)
{
  return texelFetch(knots, ramps[ramp].x + 2 * knot);
}

vec3 colorBetween(int ramp, int knot, float share)
{
  vec3 both = texelFetch(knots, ramps[ramp].x + 2 * knot + 1).rgb, first = floor(both / CR_KNOT_LEVELS);
  return mix(first, both - CR_KNOT_LEVELS * first, share) / (CR_KNOT_LEVELS - 1.0);
}

// The last that is not above the value.
int findKnot(int ramp, float value)
{
  int knot = 0;
  for (int count = ramps[ramp].y - 1; count > 1; count -= count / 2)
  {
    knot += fetchKnot(ramp, knot + count / 2).x <= value ? count / 2 : 0;
  }
  return knot;
}
