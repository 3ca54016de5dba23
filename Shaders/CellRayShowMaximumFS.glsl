// Turns the largest values into their colour, with premultiplied alpha.

uniform sampler2D picture;
uniform int colorField;
in vec2 texCoord;

//VTK::Output::Dec

vec4 lookUp(int ramp, float largest)
{
  float value = largest > CR_ONLY_NAN ? largest : CR_STORED_NAN;
  int knot = findKnot(ramp, value);
  vec4 ends = fetchKnot(ramp, knot);
  float share = clamp((value - ends.x) / (ends.y - ends.x), 0.0, 1.0);
  return vec4(colorBetween(ramp, knot, share), min(mix(ends.z, ends.w, share), 1.0));
}

void main()
{
  vec2 largest = texelFetch(picture, ivec2(texCoord * vec2(textureSize(picture, 0))), 0).xy;
  float opacity = largest.x > CR_NO_MAXIMUM ? lookUp(0, largest.x).a : 0.0;
  gl_FragData[0] = vec4(lookUp(colorField, largest[colorField]).rgb, 1.0) * opacity;
}
