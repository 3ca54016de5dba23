// Optics: the largest value of each field. Blending keeps the largest of all cells.

layout(location = 0) out vec4 maxima;

vec2 largest = vec2(CR_NO_MAXIMUM);

bool addSegment(Segment segment)
{
  findRayPolynomial(segment);
  float count = roundArcs(countArcs(vec2(slopes[0].x + slopes[0].y, slopes[1].y) / CR_ARC_COLOUR_ERROR));
  vec2 best = vec2(CR_NO_MAXIMUM);
  for (float n = 0.0, width = 2.0 / count; n < count; ++n)
  {
    float from = n * width - 1.0;
    for (int field = 0; field <= CHANNELS_1; ++field)
    {
      cr_arc arc = findArc(field, from, from + width);
      float inner = rayPolynomialAt(from + width * arc_turn(arc))[field];
      best[field] = max(max(best[field], inner), max(arc.start, arc.end));
    }
  }
  best = mix(best, vec2(CR_ONLY_NAN), greaterThan(rayPolynomial[0], vec2(0.5 * CR_STORED_NAN)));
  largest = segment.span > 0.0 ? max(largest, best) : largest;
  return true;
}

void writeOutputs()
{
  maxima = vec4(largest, 0.0, 1.0);
}
