//VTK::System::Dec

// Turns the summed line integrals into the X-ray colour, with premultiplied alpha.

uniform sampler2D picture; // the depth inside matter, and the integral of the stored value
uniform vec2 attenuation;  // its factor for a unit of length, and the stored value that is zero
uniform mat3 rays;
uniform vec3 color;
in vec2 texCoord;

//VTK::Output::Dec

void main()
{
  vec2 pixel = floor(texCoord * vec2(textureSize(picture, 0)));
  vec2 sums = texelFetch(picture, ivec2(pixel), 0).xy;
  float integral = (sums.y - attenuation.y * sums.x) * length(rays * vec3(pixel, 1.0)) * attenuation.x;
  gl_FragData[0] = vec4(clamp(color, 0.0, 1.0), 1.0) * (1.0 - exp(-clamp(integral, 0.0, 80.0)));
}
