// OpenGL's functions. VTK 9.4, which is ParaView 6's, replaced their loader.
#ifndef CellRayGL_h
#define CellRayGL_h

#if __has_include(<vtk_glad.h>)
#include <vtk_glad.h>
#else
#include <vtk_glew.h>
#endif

#endif
