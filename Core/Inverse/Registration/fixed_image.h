// The model in red over the target in cyan, with dense matter bright. A match is grey.
#ifndef CR_FIXED_IMAGE_H
#define CR_FIXED_IMAGE_H

#include "Inverse/Registration/pyramid.h"

typedef struct {
  double gain, offset; // of the toned model
  double depth;        // the line integral that shows as white; zero where the target is linear
} cr_contrast;

// Paints the moving model, as it is set, into the lower left corner of a picture `width` pixels
// wide. A `contrast` that is zero gets the values that make the model look as the target does.
cr_status cr_overlay_paint(const cr_moving_model *moving_model, const cr_fixed_image *fixed_image,
                           cr_contrast *contrast, int width, uint8_t *rgb, cr_report *report);

#endif
