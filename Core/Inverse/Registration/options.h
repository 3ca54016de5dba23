// What can be refused before a registration starts.
#ifndef CR_OPTIONS_H
#define CR_OPTIONS_H

#include "Common/report.h"
#include "Inverse/Registration/registration.h"

// `searched` of the model's `modes` are searched.
cr_status cr_registration_options_check(const cr_registration_options *options, size_t modes,
                                        size_t searched, cr_report *report);

#endif
