// The first field's gradient, and the light on its level surfaces. See Core/RayCast/Optics/ray_polynomial.h.

#if SHADING

uniform vec4 material; // ambient, diffuse, specular, and its power
uniform int lightCount;
uniform vec3 lightDirections[MOST_LIGHTS], lightColors[MOST_LIGHTS];

// A jet is the derivatives by the local coordinates, and the value.
vec4 timesCoordinate(vec4 jet, vec3 u, int axis)
{
  vec4 product = jet * u[axis];
  product[axis] += jet.w;
  return product;
}

vec3 localGradient(vec3 u)
{
#if DEGREE_0 == 0
  return vec3(0.0);
#elif SHAPE == TETRAHEDRON
  vec4 p[DEGREE_0 + 1];
  p[0] = vec4(0.0, 0.0, 0.0, 1.0);
  for (int k = 1; k <= DEGREE_0; ++k)
  {
    p[k] = DEGREE_0 > CR_MAX_POWER_DEGREE ? p[k - 1] * (1.0 - u.x - u.y - u.z) - vec4(p[k - 1].www, 0.0) : p[0];
  }
#define TIMES_JET(sum, axis) timesCoordinate(sum, u, axis)
  return (HORNER_0(TERM_0, TIMES_JET)).xyz;
#else
  return vec3(CR_TRILINEAR_BY_X(TERM_0, u), CR_TRILINEAR_BY_Y(TERM_0, u), CR_TRILINEAR_BY_Z(TERM_0, u));
#endif
}

vec3 toEye(vec3 local)
{
  return local.x * preface[0].xyz + local.y * preface[1].xyz + local.z * preface[2].xyz;
}

// In eye space, in powers of x. It is zero where the field is flat.
const int GRADIENT_TERMS = DEGREE_0 > 0 ? DEGREE_0 : 1;
vec3 gradient[GRADIENT_TERMS];

void findGradient(Segment segment)
{
  const float nodes[] = GRADIENT_NODES, powers[] = GRADIENT_POWERS;
  float size = 0.0;
  for (int n = 0; n < GRADIENT_TERMS; ++n)
  {
    vec3 local = localGradient(segment.entry + nodes[n] * segment.step);
    size += dot(abs(local), vec3(1.0));
    for (int p = 0; p < GRADIENT_TERMS; ++p)
    {
      gradient[p] = (n > 0 ? gradient[p] : vec3(0.0)) + powers[p * GRADIENT_TERMS + n] * local;
    }
  }
  bool sloping = size > CR_FLAT * GRADIENT_TERMS * abs(rayPolynomial[0].x) + 1e-30;
  for (int p = 0; p < GRADIENT_TERMS; ++p)
  {
    gradient[p] = toEye(sloping ? gradient[p] / size : vec3(0.0));
  }
}

vec3 gradientAt(float x)
{
  vec3 sum = gradient[GRADIENT_TERMS - 1];
  for (int p = GRADIENT_TERMS - 2; p >= 0; --p)
  {
    sum = sum * x + gradient[p];
  }
  return sum;
}

// For the normal to turn little in each.
float countLitArcs()
{
  float rate = 0.0, least = 1e30;
  for (int p = 1; p < GRADIENT_TERMS; ++p)
  {
    rate += float(p) * length(gradient[p]);
  }
  for (int place = -2; place <= 2; ++place)
  {
    least = min(least, length(gradientAt(0.5 * float(place))));
  }
  return rate / (least + 1e-15) * (2.0 / CR_MOST_TURN);
}

// A colour c looks like c times the first column plus the second.
mat2x3 findLight(vec3 normal)
{
  vec3 ray = normalize(findRay());
  float square = dot(normal, normal);
  normal *= inversesqrt(square + 1e-30);
  vec3 diffuse = vec3(0.0), specular = vec3(0.0), mirrored = reflect(ray, normal);
  for (int i = 0; i < lightCount; ++i)
  {
    float cosine = dot(mirrored, lightDirections[i]), slant = dot(normal, lightDirections[i]);
    vec3 color = SOLID == 0 || slant * dot(normal, ray) < 0.0 ? lightColors[i] : vec3(0.0);
    diffuse += abs(slant) * color;
    specular += cosine > 1e-20 ? pow(min(cosine, 1.0), material.w) * color : vec3(0.0);
  }
  return square > 0.0 ? mat2x3(material.x + material.y * diffuse, material.z * specular) : mat2x3(vec3(1.0), vec3(0.0));
}

#endif
