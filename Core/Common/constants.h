// The numbers on which the core and the shaders must agree. This text also opens every shader, so
// it holds only what is both C and GLSL: macros of one line each.
#ifndef CR_CONSTANTS_H
#define CR_CONSTANTS_H

// Every ray is moved by this much of a pixel. A ray that would lie in a face then falls on the same
// side of it for every kind of cell, also where the face's two sides do not share their corners.
#define CR_NUDGE_X 9.3e-10
#define CR_NUDGE_Y 5.7e-10

#define CR_MAX_POWER_DEGREE 3 // see Common/bernstein.h
#define CR_MACROCELL 8        // voxels a side
#define CR_MAX_ACTIVE_RANGES 8

// What a scene for volume rendering stores throughout a cell that has a NaN. Data stays far below.
#define CR_STORED_NAN 1024.0F
// Maxima below any number. A NaN shows only where a ray meets nothing else.
#define CR_NO_MAXIMUM (-2 * CR_STORED_NAN)
#define CR_ONLY_NAN (-CR_STORED_NAN)

// A ray ends when less than this much of what lies behind would show.
#define CR_OPAQUE (1.0F / 512)

// The errors that an arc may cause. That of the thickness changes its sign along the arc.
#define CR_ARC_COLOUR_ERROR (1.0F / 255)
#define CR_ARC_THICKNESS_ERROR (2.0F / 255)
#define CR_MOST_ARCS 64    // of a segment
#define CR_MOST_TURN 0.15F // of the normal within one, in radians
#define CR_FLAT 1e-5F      // as a share of the field: a gradient below this is rounding

// Roots: see Scene/Look/root_bounds.h.
#define CR_NOISE 1e-6F          // of a field, as a share of its size
#define CR_DEPTH_NOISE 2e-6F    // likewise
#define CR_FARTHEST_PROBE 0.01F // from a root to where its gradient is taken, in local coordinates
#define CR_NEWTON_STEPS 24
#define CR_NEWTON_TOLERANCE 1e-6F

// Radiative transfer through a thick segment takes so many steps at most, each so thick at most,
// until the transmission falls below CR_DARK.
#define CR_TRANSFER_STEPS 200
#define CR_THICKEST_STEP 1.5F
#define CR_DARK 1e-8F
#define CR_HUGE_THICKNESS 1e30F

// The texels of a cell's record, and the roles of its planes: see CellProjection/record.h.
#define CR_RECORD_HEAD 0
#define CR_RECORD_WEIGHTED 1
#define CR_RECORD_DEPTHS 5
#define CR_RECORD_PLANES 6
#define CR_PLANE_LEAVES 1U     // it bounds -s from below, not s
#define CR_PLANE_EITHER 2U     // a point need only be inside it or the next
#define CR_PLANE_STEEP 4U      // floats cannot tell which side of it a ray is on
#define CR_TEST_ALL_PLANES 128 // added to a vertex's number of planes

// A float of a knot's texel holds two colours, each of this many levels.
#define CR_KNOT_LEVELS 4096.0F

// Term x + 2 y + 4 z, which is T(x + 2 y + 4 z), multiplies those of the local coordinates u.
#define CR_BILINEAR(a, b, c, d, x, y) ((a) + (b) * (x) + ((c) + (d) * (x)) * (y))
#define CR_FACE_AT(T, i, u) CR_BILINEAR(T(i), T((i) + 1), T((i) + 2), T((i) + 3), (u)[0], (u)[1])
#define CR_TRILINEAR(T, u) (CR_FACE_AT(T, 0, u) + CR_FACE_AT(T, 4, u) * (u)[2])
#define CR_TRILINEAR_BY_X(T, u) CR_BILINEAR(T(1), T(3), T(5), T(7), (u)[1], (u)[2])
#define CR_TRILINEAR_BY_Y(T, u) CR_BILINEAR(T(2), T(3), T(6), T(7), (u)[0], (u)[2])
#define CR_TRILINEAR_BY_Z(T, u) CR_BILINEAR(T(4), T(5), T(6), T(7), (u)[0], (u)[1])

#endif
