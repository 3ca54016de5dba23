//VTK::System::Dec

// Lays a picture with premultiplied alpha over the viewport, a texel a pixel.

uniform sampler2D picture;
in vec2 texCoord;

//VTK::Output::Dec

void main()
{
  gl_FragData[0] = texelFetch(picture, ivec2(texCoord * vec2(textureSize(picture, 0))), 0);
}
