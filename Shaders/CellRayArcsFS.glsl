// The fields along a segment, and their division into arcs. See Core/RayCast/Optics/ray_polynomial.h.

uniform vec2 slopes[2]; // of each ramp: the steepest of the opacity, and of the colour

// Both fields in powers of x = 2 t - 1.
vec2 rayPolynomial[DEGREE + 1];

void findRayPolynomial(Segment segment)
{
  const float nodes[] = RAY_NODES, powers[] = RAY_POWERS;
  vec2 first;
  for (int n = 0; n <= DEGREE; ++n)
  {
    vec3 u = segment.entry + nodes[n] * segment.step;
    vec2 value = vec2(field_0(u), field_1(u));
    first = n == 0 ? value : first;
    for (int p = 0; p <= DEGREE; ++p)
    {
      rayPolynomial[p] = n > 0 ? rayPolynomial[p] + powers[p * (DEGREE + 1) + n] * (value - first) : p > 0 ? vec2(0.0) : first;
    }
  }
}

vec2 rayPolynomialAt(float x)
{
  vec2 sum = rayPolynomial[DEGREE];
  for (int p = DEGREE - 1; p >= 0; --p)
  {
    sum = sum * x + rayPolynomial[p];
  }
  return sum;
}

// The fields stay this close to their values at the middle.
vec2 rayPolynomialSwing()
{
  vec2 swing = vec2(0.0);
  for (int p = 1; p <= DEGREE; ++p)
  {
    swing += abs(rayPolynomial[p]);
  }
  return swing;
}

// Not rounded up.
float countArcs(vec2 sensitivity)
{
  vec2 miss = vec2(0.0), size = abs(rayPolynomial[0]) + rayPolynomialSwing();
  for (int p = 3; p <= DEGREE; ++p)
  {
    miss += CR_ARC_MISS(p) * abs(rayPolynomial[p]);
  }
  float cube = max(count_arcs_cubed(miss.x, size.x, sensitivity.x), count_arcs_cubed(miss.y, size.y, sensitivity.y));
  return DEGREE < 3 ? 0.0 : pow(max(cube, 1e-3), 1.0 / 3.0);
}

float roundArcs(float count)
{
  return floor(clamp(count, 0.0, CR_MOST_ARCS - 1.0)) + 1.0;
}

cr_arc findArc(int field, float from, float to)
{
  float start = rayPolynomialAt(from)[field], end = rayPolynomialAt(to)[field];
  return cr_arc(start, end, DEGREE > 1 ? arc_bend(start, rayPolynomialAt(0.5 * (from + to))[field], end) : 0.0);
}
