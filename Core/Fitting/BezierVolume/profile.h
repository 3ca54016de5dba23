// The reconstruction kernels, in one dimension.
#ifndef CR_PROFILE_H
#define CR_PROFILE_H

#include "Common/report.h"
#include "cellray/bezier_volume.h"

enum { CR_MAX_KERNEL_RADIUS = 3 };

cr_status cr_profile_check(const cr_profile *profile, cr_report *report);

int cr_profile_radius(const cr_profile *profile);

// For x within the radius. The integral need not be one.
double cr_profile_value(const cr_profile *profile, double x);

// Whether it is zero at every sample but its own.
bool cr_profile_interpolates(const cr_profile *profile);

#endif
