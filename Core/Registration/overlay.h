// The model in red over the target in cyan, with dense matter bright. A match is grey.
#ifndef CR_REGISTRATION_OVERLAY_H
#define CR_REGISTRATION_OVERLAY_H

#include "Registration/level.h"

// Paints the figure, as it is set, into the lower left corner of a picture `width` pixels wide.
// Where `levels` is zero, it gets the gain and offset that give the model the target's contrast.
cr_status cr_overlay_paint(const cr_figure *figure, const cr_station *station, double levels[2],
                           int width, uint8_t *rgb, cr_report *report);

#endif
