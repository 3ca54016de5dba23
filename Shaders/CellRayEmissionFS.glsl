// Optics: emission with absorption, beside the line integrals. Each band has an attachment of its
// own, whose alpha is its transmission; cells must come in the direction of the light.

uniform vec2 attenuation; // its factor for a unit of length, and the stored value that is zero
uniform bool inward;

layout(location = BANDS_LOCATION) out vec4 glows[BANDS];

Bands glow = Bands(0.0), transmission = Bands(1.0);

float largest(Bands values)
{
  vec4 four = vec4(values);
  return max(max(four.x, four.y), max(four.z, four.w));
}

Bands transmit(Bands thickness)
{
  return exp(clamp(-thickness, -100.0, 80.0));
}

// t runs from where the light leaves. Returns the glow for a unit of span, and sets the thickness.
#if DEGREE == 0
Bands findGlow(Segment segment, float scale, out Bands thickness)
{
  Bands x = thickness = (field_0(segment.entry) - attenuation.y) * scale;
  Bands series = CR_MEAN_TRANSMISSION(x), thick = step(CR_SERIES_LIMIT, abs(x));
  return field_1(segment.entry) * mix(series, (1.0 - transmit(x)) / mix(Bands(1.0), x, thick), thick);
}
#else
Bands findGlow(Segment segment, float scale, out Bands thickness)
{
  const int count = DEGREE + 1, fineCount = DEGREE + 2;
  const float nodes[] = RAY_NODES, weights[] = RAY_WEIGHTS, powers[] = RAY_POWERS;
  const float fineNodes[] = FINE_NODES, fineWeights[] = FINE_WEIGHTS, integrals[] = FINE_INTEGRALS;

  // Both fields in powers of 2 t - 1.
  Bands rates[count], emissions[count], highest = Bands(1.0);
  thickness = Bands(0.0);
  for (int p = 0; p < count; ++p)
  {
    rates[p] = emissions[p] = Bands(0.0);
  }
  for (int n = 0; n < count; ++n)
  {
    vec3 u = segment.entry + (inward ? nodes[n] : 1.0 - nodes[n]) * segment.step;
    Bands rate = (field_0(u) - attenuation.y) * scale, emission = field_1(u);
    thickness += weights[n] * rate;
    highest = max(highest, abs(rate));
    for (int p = 0; p < count; ++p)
    {
      rates[p] += powers[p * count + n] * rate;
      emissions[p] += powers[p * count + n] * emission;
    }
  }

  // Gauss collocation, in steps that are thin enough, until nothing deeper can be seen.
  Bands at = Bands(0.0), seen = Bands(0.0), open = Bands(1.0), stride = 1.0 / highest;
  for (int taken = 0; taken < CR_TRANSFER_STEPS && largest(stride) > 0.0; ++taken)
  {
    Bands thicknesses[fineCount], sources[fineCount], thickest = Bands(0.0), whole = Bands(0.0);
    for (int n = 0; n < fineCount; ++n)
    {
      Bands x = 2.0 * (at + fineNodes[n] * stride) - 1.0, rate = Bands(0.0), emission = Bands(0.0);
      for (int p = count - 1; p >= 0; --p)
      {
        rate = rate * x + rates[p];
        emission = emission * x + emissions[p];
      }
      thicknesses[n] = stride * rate;
      sources[n] = fineWeights[n] * emission;
      thickest = max(thickest, abs(thicknesses[n]));
      whole += fineWeights[n] * thicknesses[n];
    }
    Bands accepted = step(thickest, Bands(CR_THICKEST_STEP));
    for (int n = 0; n < fineCount; ++n)
    {
      Bands before = Bands(0.0);
      for (int m = 0; m < fineCount; ++m)
      {
        before += integrals[n * fineCount + m] * thicknesses[m];
      }
      seen += accepted * open * stride * sources[n] * transmit(accepted * before);
    }
    open *= transmit(accepted * whole);
    at += accepted * stride;
    stride = min(stride / max(thickest, 0.5), 1.0 - at) * step(CR_DARK, open) * step(open, Bands(CR_HUGE_THICKNESS));
  }
  return seen;
}
#endif

bool addSegment(Segment segment)
{
  addIntegral(segment);
  Bands thickness;
  float scale = clamp(attenuation.x * segment.span * length(findRay()), -CR_HUGE_THICKNESS, CR_HUGE_THICKNESS);
  Bands own = segment.span * findGlow(segment, scale, thickness), passing = transmit(thickness);
  glow = inward ? glow + transmission * own : glow * passing + own;
  transmission *= passing;
  return true;
}

void writeOutputs()
{
  writeIntegral();
  for (int band = 0; band < BANDS; ++band)
  {
    glows[band] = vec4(vec4(glow)[band], 0.0, 0.0, vec4(transmission)[band]);
  }
}
