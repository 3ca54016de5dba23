//VTK::System::Dec

// Lays a picture with premultiplied alpha over the viewport. A smaller one is interpolated.

uniform sampler2D picture;
in vec2 texCoord;

//VTK::Output::Dec

void main()
{
  gl_FragData[0] = texture(picture, texCoord);
}
