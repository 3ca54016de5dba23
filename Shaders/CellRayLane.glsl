// One lane of Core/RayCast/simd.h, for the formulas of Core/RayCast/Optics/formulas.h.

#define ALWAYS_INLINE
#define vfloat float
#define vint bool
#define splat float
#define vabs abs
#define vmin min
#define vmax max
#define vclamp clamp
#define vsqrt sqrt
#define rough_inverse_root inversesqrt
#define reciprocal(value) (1.0 / (value))
#define pick(mask, yes, no) ((mask) ? (yes) : (no))
