// Optics: the nearest place where the ray meets an isovalue, behind that of the layer before. The
// depth test keeps the nearest of all cells. Core/RayCast/Optics/isosurface.c and roots.h have the same
// steps, and Core/Scene/Look/root_bounds.h explains them.

uniform int levelCount;
uniform vec4 levels[MOST_LEVELS]; // the colour and the stored value, which ascends
uniform float opacity;
#if PEELS
uniform sampler2D lastCrossings;
vec3 last = vec3(-1.0);
#else
const vec3 last = vec3(-1.0, 0.0, -1.0);
#endif

layout(location = 0) out vec4 premultiplied;
layout(location = 1) out vec4 crossing; // its depth, the error bound about that, and its level plus one

vec3 nearest = vec3(2.0, 0.0, 0.0), nearestGradient;

// The field along the segment, or one of its derivatives.
float powers[DEGREE + 1];

// The value, the slope and half the second derivative.
vec3 jetAt(float x)
{
  vec3 jet = vec3(powers[DEGREE], 0.0, 0.0);
  for (int p = DEGREE - 1; p >= 0; --p)
  {
    jet = jet * x + vec3(powers[p], jet.xy);
  }
  return jet;
}

float findRoot(float value, float from, float to)
{
  float first = jetAt(from).x - value, x = mix(from, to, first / (first - (jetAt(to).x - value)));
  for (int step = DEGREE > 1 ? 0 : CR_NEWTON_STEPS; step < CR_NEWTON_STEPS; ++step)
  {
    vec3 jet = jetAt(x);
    bool shortOf = (jet.x < value) == (first < 0.0);
    from = shortOf ? x : from;
    to = shortOf ? to : x;
    float next = x - (jet.x - value) / jet.y;
    next = next >= from && next <= to ? next : 0.5 * (from + to);
    step = abs(next - x) > CR_NEWTON_TOLERANCE ? step : CR_NEWTON_STEPS;
    x = next;
  }
  return x;
}

void takeDerivative(int order)
{
  for (int p = 0; p <= DEGREE; ++p)
  {
    powers[p] = rayPolynomial[p].x;
  }
  for (int taken = 0; taken < order; ++taken)
  {
    for (int p = 0; p <= DEGREE; ++p)
    {
      powers[p] = p < DEGREE ? float(p + 1) * powers[min(p + 1, DEGREE)] : 0.0;
    }
  }
}

// The field is monotonic between them.
float turns[DEGREE + 1];
int stretches;

void findTurns()
{
  float swing = 0.0;
  for (int p = 2; p <= DEGREE; ++p)
  {
    swing += float(p) * abs(rayPolynomial[p].x);
  }
  turns[0] = -1.0;
  turns[stretches = 1] = 1.0;
  for (int order = swing > abs(rayPolynomial[1].x) ? DEGREE - 1 : 0; order > 0; --order)
  {
    takeDerivative(order);
    int count = 0;
    float from = -1.0;
    for (int i = 1; i <= stretches; ++i)
    {
      float to = turns[i];
      if ((jetAt(from).x < 0.0) != (jetAt(to).x < 0.0))
      {
        turns[++count] = findRoot(0.0, from, to);
      }
      from = to;
    }
    turns[stretches = count + 1] = 1.0;
  }
  takeDerivative(0);
}

// Of the segment. The last two are in x.
float noise, jump, overhang, farthestProbe;

bool liesOutside(float value, float end)
{
  vec3 jet = jetAt(end);
  bool approaches = (jet.x < value) == (end * jet.y > 0.0);
  return abs(jet.x - value) <= noise + (approaches ? jump + overhang * abs(jet.y) : 0.0);
}

// Where to take the gradient, once the segment has a new nearest crossing.
float probe;

void crossLevel(int level, float start, float span)
{
  float value = levels[level].w;
  for (int i = 0; i <= stretches; ++i)
  {
    float x = turns[i], from = turns[max(i - 1, 0)], excess = jetAt(x).x - value;
    bool crosses = (jetAt(from).x < value) != (excess < 0.0);
    bool touches = i % stretches == 0 ? liesOutside(value, x) : abs(excess) <= noise;
    if (crosses)
    {
      x = findRoot(value, from, x);
    }
    vec3 jet = jetAt(x);
    float reach = overhang + min(find_reach(jet.y, jet.z, noise + jump), 100.0 * farthestProbe);
    float beyond = abs(x) == 1.0 ? clamp((value - jet.x) / (jet.y + 1e-30), -overhang, overhang) : 0.0;
    vec3 found = vec3(start + (0.5 + 0.5 * (x + beyond)) * span, 0.5 * reach * span + CR_DEPTH_NOISE, level + 1);
    bool isNew = found.x - last.x > (found.z == last.z ? found.y + last.y : 0.0);
    bool isKept = HAS_STARTS == 0 || ((IGNORES_STARTS != 0 || found.x >= rayLimits.x) && found.x < rayLimits.y);
    if ((crosses || touches) && isKept && isNew && found.x < nearest.x)
    {
      nearest = found;
      probe = x - min(find_reach(jet.y, jet.z, noise), farthestProbe);
    }
  }
}

bool addSegment(Segment segment)
{
#if PEELS
  if (last.z < 0.0)
  {
    last = texelFetch(lastCrossings, ivec2(gl_FragCoord.xy), 0).xyz;
  }
#endif
  findRayPolynomial(segment);
  float middle = rayPolynomial[0].x, swing = rayPolynomialSwing().x;
  float unit = 2.0 / (dot(abs(segment.step), vec3(1.0)) + 1e-4);
  noise = find_noise(middle, swing, DEGREE, preface[0].w);
  jump = preface[1].w;
  overhang = preface[2].w * unit;
  farthestProbe = CR_FARTHEST_PROBE * unit;
  float reach = swing + swing * DEGREE * overhang + noise + jump;
  float start = dot(depths, vec4(voxelOrigin + segment.entry, 1.0));
  if (segment.span > 0.0 && swing > 0.0 && last.z != 0.0 && start + segment.span > last.x &&
    isActive(middle - reach, middle + reach))
  {
    findTurns();
    int level = 0;
    for (int count = levelCount; count > 1; count -= count / 2)
    {
      level += levels[level + count / 2].w < middle - reach ? count / 2 : 0;
    }
    for (; level < levelCount && levels[level].w <= middle + reach; ++level)
    {
      crossLevel(level, start, segment.span);
    }
    if (nearest.z > 0.0)
    {
      nearestGradient = localGradient(segment.entry + (0.5 + 0.5 * probe) * segment.step);
    }
  }
  return nearest.z == 0.0 && last.z != 0.0;
}

void writeOutputs()
{
  if (nearest.z == 0.0)
  {
    discard;
  }
  mat2x3 light = findLight(toEye(nearestGradient / (dot(abs(nearestGradient), vec3(1.0)) + 1e-30)));
  vec3 color = min(levels[int(nearest.z) - 1].rgb * light[0] + light[1], 1.0);
  premultiplied = (nearest.x >= rayLimits.x ? opacity : 0.0) * vec4(color, 1.0);
  crossing = vec4(nearest, 1.0);
  gl_FragDepth = 0.25 + 0.5 * nearest.x;
}
