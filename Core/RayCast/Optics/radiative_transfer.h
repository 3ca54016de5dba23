// What each segment does to the light that passes through it, under dI/ds = e - mu I.
#ifndef CR_RADIATIVE_TRANSFER_H
#define CR_RADIATIVE_TRANSFER_H

#include "RayCast/segments.h"

// The light leaves a segment as exp(-thickness) times what entered, plus the glow.
typedef struct {
  vfloat *thicknesses;
  vfloat *glows; // in the emission's stored unit
} cr_transfers;

// `lengths` are those of the batch's segments.
#define cr_transfers_find CR_FOR_TARGET(cr_transfers_find)
void cr_transfers_find(const cr_batch *batch, const cr_exposure *exposure, const vfloat *lengths,
                       int band, const cr_transfers *transfers);

#endif
