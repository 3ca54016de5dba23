// Optics: a transfer function, applied at every point of a ray. Cells must come from near to far.
// Core/RayCast/Optics/knots.h and composite_step.c explain the steps.

uniform float extinction; // for a unit of length and of opacity

layout(location = 0) out vec4 premultiplied;

vec3 gathered = vec3(0.0);
float transmission = 1.0;

// The opacity is base + rise x arc. Returns the thickness, and sets where its light comes from.
float crossArc(cr_arc arc, float base, float rise, float stretch, out float place)
{
  float opacity = max(base + rise * weighted_mean(arc, 0.5), 0.0);
  place = weighted_place(opacity * stretch, rise * (arc.end - arc.start) / (2.0 * opacity + 1e-30));
  return opacity * stretch;
}

void gather(vec3 color, float thickness)
{
  float left = transmission / step_dimming(thickness);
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
  float start = field_0(segment.entry) - preface[3].x, end = field_0(segment.entry + segment.step) - preface[3].x;
  float bend = DEGREE > 1 ? arc_bend(start, field_0(segment.entry + 0.5 * segment.step) - preface[3].x, end) : 0.0;
  cr_arc arc = cr_arc(start * preface[3].y, end * preface[3].y, bend * preface[3].y);
  float place, thickness = crossArc(arc, preface[0].w, preface[1].w, findStretch(segment), place);
  float x = clamp(weighted_mean(arc, place), -1.0, 1.0);
  float variance = min((arc.end - arc.start) * (arc.end - arc.start), 4.0) * place * (1.0 - place) / 3.0;
  gather(preface[0].rgb + x * preface[1].rgb + (x * x + variance) * preface[2].rgb, thickness);
  return true;
}

#else

struct Cursor
{
  cr_arc arc;
  float turn, value;
  int knot;
  vec4 knots; // of the next step, as are the rest
  float until, reached;
  int move;
};

Cursor startCursor(int ramp, cr_arc arc)
{
  return Cursor(arc, arc_turn(arc), arc.start, findKnot(ramp, arc.start), vec4(0.0), 0.0, 0.0, 0);
}

void plan(inout Cursor self, int ramp, float t)
{
  cr_arc arc = self.arc;
  float limit = t < self.turn ? self.turn : 1.0, goal = limit < 1.0 ? arc_at(arc, limit) : arc.end;
  self.knots = fetchKnot(ramp, self.knot);
  self.move = int(goal > self.knots.y && self.knot < ramps[ramp].y - 2) - int(goal < self.knots.x && self.knot > 0);
  self.reached = clamp(goal, self.knots.x, self.knots.y);
  self.until = self.move != 0 ? min(t + arc_stride(arc, t, self.reached - self.value), limit) : limit;
}

// Returns the step as shares of the way between its two knots.
cr_arc advance(inout Cursor self, float from, float to)
{
#if CHANNELS_1
  if (self.until > to)
  {
    self.move = 0;
    self.reached = clamp(arc_at(self.arc, to), self.knots.x, self.knots.y);
  }
#endif
  vec3 shares = vec3(vec2(self.value, self.reached) - self.knots.x, self.arc.bend * (to - from) * (to - from));
  shares /= self.knots.y - self.knots.x;
  self.value = self.reached;
  self.knot += self.move;
  return cr_arc(shares.x, shares.y, shares.z);
}

#if SHADING == GOURAUD
mat2x3 entryLight, exitLight;
#endif

// The arc runs from x = `from` to `to`.
void addArc(float from, float to, float stretch)
{
  Cursor first = startCursor(0, findArc(0, from, to));
#if CHANNELS_1
  Cursor second = startCursor(1, findArc(1, from, to));
#endif
  for (float t = 0.0; t < 1.0 && transmission > CR_OPAQUE;)
  {
    plan(first, 0, t);
#if CHANNELS_1
    plan(second, 1, t);
    float until = min(first.until, second.until);
    int knot = second.knot;
    cr_arc shares = advance(first, t, until), tint = advance(second, t, until);
#else
    float until = first.until;
    int knot = first.knot;
    cr_arc shares = advance(first, t, until), tint = shares;
#endif
    float place, thickness = crossArc(shares, first.knots.z, first.knots.w - first.knots.z,
                                      stretch * (until - t), place);
    vec3 color = colorBetween(CHANNELS_1, knot, clamp(weighted_mean(tint, place), 0.0, 1.0));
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
  float count = countArcs(vec2(slopes[0].y, slopes[1].y) / CR_ARC_COLOUR_ERROR +
                          vec2(slopes[0].x * stretch / CR_ARC_THICKNESS_ERROR, 0.0));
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
  for (float n = 0.0; n < count && transmission > CR_OPAQUE; ++n)
  {
    addArc(n * width - 1.0, (n + 1.0) * width - 1.0, 0.5 * width * stretch);
  }
  return transmission > CR_OPAQUE;
}

#endif

void writeOutputs()
{
  premultiplied = vec4(gathered, 1.0 - transmission);
}
