// The fields along a segment, and their division into arcs. See Core/RayCast/Optics/ray_polynomial.h.

uniform vec2 slopes[2]; // of each ramp: the steepest of the opacity, and of the colour

const float MOST_ARCS = 64.0;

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
  vec2 error = vec2(0.0);
  for (int p = 3; p <= DEGREE; ++p)
  {
    error += 0.385 / 6.0 * float(p * (p - 1) * (p - 2)) * abs(rayPolynomial[p]);
  }
  error *= min(sensitivity, 1.0 / (2e-6 * (abs(rayPolynomial[0]) + rayPolynomialSwing()) + 1e-30));
  return DEGREE < 3 ? 0.0 : pow(max(max(error.x, error.y), 1e-3), 1.0 / 3.0);
}

float roundArcs(float count)
{
  return floor(clamp(count, 0.0, MOST_ARCS - 1.0)) + 1.0;
}

// A column for each field.
mat2x3 findArcs(float from, float to)
{
  vec2 start = rayPolynomialAt(from), end = rayPolynomialAt(to);
  vec2 bend = DEGREE > 1 ? 2.0 * (start + end) - 4.0 * rayPolynomialAt(0.5 * (from + to)) : vec2(0.0);
  return mat2x3(start.x, end.x, bend.x, start.y, end.y, bend.y);
}

// An arc is its start, its end and its bend.
float arcAt(vec3 arc, float t)
{
  return arc.x + t * (arc.y - arc.x - (1.0 - t) * arc.z);
}

// Where it turns, or 1 if it does not.
float findTurn(vec3 arc)
{
  return abs(arc.z) > abs(arc.y - arc.x) + 1e-30 ? 0.5 - 0.5 * (arc.y - arc.x) / arc.z : 1.0;
}
