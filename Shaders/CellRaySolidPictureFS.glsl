//VTK::System::Dec

// Lays an opaque picture into the viewport, at its own depths.

uniform sampler2D picture, depths;
uniform vec4 toDepthBuffer; // (x depth + y) / (z depth + w)
in vec2 texCoord;

//VTK::Output::Dec

void main()
{
  gl_FragData[0] = texture(picture, texCoord);
  if (gl_FragData[0].a == 0.0)
  {
    discard;
  }
  vec2 ratio = toDepthBuffer.xz * texture(depths, texCoord).x + toDepthBuffer.yw;
  gl_FragDepth = clamp(ratio.x / ratio.y, 0.0, 0.999999);
}
