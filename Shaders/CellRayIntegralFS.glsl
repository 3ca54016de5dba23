// Optics: line integrals, by Gauss quadrature that is exact for the field's degree. Blending adds
// them up, in any order. It must multiply what was there by the alpha, which is one.

layout(location = 0) out vec4 firstSums; // the depth inside matter, and two bands
#if BANDS > 2
layout(location = 1) out vec4 lastSums;
#endif

float depthInside = 0.0;
Bands integral = Bands(0.0);

void addIntegral(Segment segment)
{
  const float nodes[] = INTEGRAL_NODES, weights[] = INTEGRAL_WEIGHTS;
  for (int n = 0; n < nodes.length(); ++n)
  {
    integral += weights[n] * segment.span * field_0(segment.entry + nodes[n] * segment.step);
  }
  depthInside += segment.span;
}

void writeIntegral()
{
  vec4 bands = vec4(integral);
  firstSums = vec4(depthInside, bands.xy, 1.0);
#if BANDS > 2
  lastSums = vec4(bands.zw, 0.0, 1.0);
#endif
}

#if !EMITS
bool addSegment(Segment segment)
{
  addIntegral(segment);
  return true;
}

#define writeOutputs writeIntegral
#endif
