// Optics: a transfer function, applied at every point of a ray. Cells must come from near to far.
// Core/RayCast/Optics/knots.h and composite_step.c explain the steps.

uniform float extinction; // for a unit of length and of opacity

layout(location = 0) out vec4 premultiplied;

const float OPAQUE = 1.0 / 512.0;

vec3 gathered = vec3(0.0);
float transmission = 1.0;

float weightedPlace(float thickness, float tilt)
{
  float g = clamp(tilt, -1.0, 1.0), t = min(thickness, 1e6);
  float spread = 1.0 + t * (0.298 + 0.0845 * g + t * (1.0 - g) * (0.1712 - 0.0504 * g));
  return (0.5 + clamp(tilt, -1.5, 1.5) / 6.0) * inversesqrt(spread);
}

float weightedMean(vec3 arc, float place)
{
  return arcAt(arc * vec3(1.0, 1.0, 2.0 / 3.0), place);
}

// The opacity is base + rise x arc. Returns the thickness, and sets where its light comes from.
float crossArc(vec3 arc, float base, float rise, float stretch, out float place)
{
  float opacity = max(base + rise * weightedMean(arc, 0.5), 0.0);
  place = weightedPlace(opacity * stretch, rise * (arc.y - arc.x) / (2.0 * opacity + 1e-30));
  return opacity * stretch;
}

void gather(vec3 color, float thickness)
{
  float t = min(thickness, 200.0), root = 1.0 + t * (0.25 + t * (0.030284 + t * 0.003559));
  float left = transmission / (root * root * (root * root));
  gathered += (transmission - left) * color;
  transmission = left;
}

float findStretch(Segment segment)
{
  return min(abs(segment.span) * length(findRay()) * extinction, 1e20);
}

#if GENTLE

// The preface is a patch: see Core/Scene/Look/look.h.
bool addSegment(Segment segment)
{
  vec3 arc = vec3(field_0(segment.entry), field_0(segment.entry + segment.step), 0.0) - vec3(preface[3].xx, 0.0);
#if DEGREE > 1
  arc.z = 2.0 * (arc.x + arc.y) - 4.0 * (field_0(segment.entry + 0.5 * segment.step) - preface[3].x);
#endif
  arc *= preface[3].y;
  float place, thickness = crossArc(arc, preface[0].w, preface[1].w, findStretch(segment), place);
  float x = clamp(weightedMean(arc, place), -1.0, 1.0);
  float variance = min((arc.y - arc.x) * (arc.y - arc.x), 4.0) * place * (1.0 - place) / 3.0;
  gather(preface[0].rgb + x * preface[1].rgb + (x * x + variance) * preface[2].rgb, thickness);
  return true;
}

#else

struct Cursor
{
  vec3 arc;
  float turn, value;
  int knot;
  vec4 knots; // of the next step, as are the rest
  float until, reached;
  int move;
};

Cursor startCursor(int ramp, vec3 arc)
{
  return Cursor(arc, findTurn(arc), arc.x, findKnot(ramp, arc.x), vec4(0.0), 0.0, 0.0, 0);
}

void plan(inout Cursor self, int ramp, float t)
{
  vec3 arc = self.arc;
  float limit = t < self.turn ? self.turn : 1.0, goal = limit < 1.0 ? arcAt(arc, limit) : arc.y;
  self.knots = fetchKnot(ramp, self.knot);
  self.move = int(goal > self.knots.y && self.knot < ramps[ramp].y - 2) - int(goal < self.knots.x && self.knot > 0);
  self.reached = clamp(goal, self.knots.x, self.knots.y);
  float scale = 1.0 / (abs(arc.y - arc.x) + abs(arc.z) + 1e-30);
  float rise = (self.reached - self.value) * scale, rate = (arc.y - arc.x + (2.0 * t - 1.0) * arc.z) * scale;
  float root = sqrt(max(rate * rate + 4.0 * (arc.z * scale) * rise, 0.0));
  self.until = self.move != 0 ? min(t + 2.0 * abs(rise) / (abs(rate) + root + 1e-30), limit) : limit;
}

// Returns the step as shares of the way between its two knots.
vec3 advance(inout Cursor self, float from, float to)
{
#if CHANNELS_1
  if (self.until > to)
  {
    self.move = 0;
    self.reached = clamp(arcAt(self.arc, to), self.knots.x, self.knots.y);
  }
#endif
  vec3 shares = vec3(vec2(self.value, self.reached) - self.knots.x, self.arc.z * (to - from) * (to - from));
  self.value = self.reached;
  self.knot += self.move;
  return shares / (self.knots.y - self.knots.x);
}

#if SHADING == GOURAUD
mat2x3 entryLight, exitLight;
#endif

// The arc runs from x = `from` to `to`.
void addArc(float from, float to, float stretch)
{
  mat2x3 arcs = findArcs(from, to);
  Cursor first = startCursor(0, arcs[0]);
#if CHANNELS_1
  Cursor second = startCursor(1, arcs[1]);
#endif
  for (float t = 0.0; t < 1.0 && transmission > OPAQUE;)
  {
    plan(first, 0, t);
#if CHANNELS_1
    plan(second, 1, t);
    float until = min(first.until, second.until);
    int knot = second.knot;
    vec3 shares = advance(first, t, until), tint = advance(second, t, until);
#else
    float until = first.until;
    int knot = first.knot;
    vec3 shares = advance(first, t, until), tint = shares;
#endif
    float place, thickness = crossArc(shares, first.knots.z, first.knots.w - first.knots.z,
                                      stretch * (until - t), place);
    vec3 color = colorBetween(CHANNELS_1, knot, clamp(weightedMean(tint, place), 0.0, 1.0));
#if SHADING
    float x = mix(from, to, mix(t, until, place));
#if SHADING == GOURAUD
    mat2x3 light = entryLight + (exitLight - entryLight) * (0.5 + 0.5 * x);
#else
    mat2x3 light = findLight(gradientAt(x));
#endif
    color = min(color * light[0] + light[1], 1.0);
#endif
    gather(color, thickness);
    t = until;
  }
}

bool addSegment(Segment segment)
{
  findRayPolynomial(segment);
  float stretch = findStretch(segment);
  float count = countArcs(255.0 * vec2(slopes[0].y + 0.5 * slopes[0].x * stretch, slopes[1].y));
#if SHADING
  findGradient(segment);
#endif
#if SHADING == GOURAUD
  entryLight = findLight(gradientAt(-1.0));
  exitLight = findLight(gradientAt(1.0));
#elif SHADING
  count = max(count, countLitArcs());
#endif
  count = roundArcs(count);
  float swing = rayPolynomialSwing().x, width = 2.0 / count;
  count = stretch > 0.0 && isActive(rayPolynomial[0].x - swing, rayPolynomial[0].x + swing) ? count : 0.0;
  for (float n = 0.0; n < count && transmission > OPAQUE; ++n)
  {
    addArc(n * width - 1.0, (n + 1.0) * width - 1.0, 0.5 * width * stretch);
  }
  return transmission > OPAQUE;
}

#endif

void writeOutputs()
{
  premultiplied = vec4(gathered, 1.0 - transmission);
}
