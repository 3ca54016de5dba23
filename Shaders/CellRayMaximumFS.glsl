// Optics: the largest value of each field. Blending keeps the largest of all cells.

layout(location = 0) out vec4 maxima;

vec2 largest = vec2(NOTHING);

bool addSegment(Segment segment)
{
  findRayPolynomial(segment);
  float count = roundArcs(countArcs(255.0 * vec2(slopes[0].x + slopes[0].y, slopes[1].y)));
  vec2 best = vec2(NOTHING);
  for (float n = 0.0, width = 2.0 / count; n < count; ++n)
  {
    float from = n * width - 1.0;
    mat2x3 arcs = findArcs(from, from + width);
    for (int field = 0; field <= CHANNELS_1; ++field)
    {
      float inner = rayPolynomialAt(from + width * findTurn(arcs[field]))[field];
      best[field] = max(max(best[field], inner), max(arcs[field].x, arcs[field].y));
    }
  }
  best = mix(best, vec2(ONLY_NAN), greaterThan(rayPolynomial[0], vec2(0.5 * STORED_NAN)));
  largest = segment.span > 0.0 ? max(largest, best) : largest;
  return true;
}

void writeOutputs()
{
  maxima = vec4(largest, 0.0, 1.0);
}
