#include "Inverse/Registration/tone.h"

#include "Common/vector.h"
#include "Inverse/Registration/similarity.h"

// Of saturation x the largest integral.
#define SLIGHTEST 0.02
#define STRONGEST 16.0

enum { SECTIONS = 16 };

void cr_tone_apply(cr_tone tone, const float *integrals, size_t count, float *toned) {
  const float sign = (float)tone.sign, saturation = (float)tone.saturation;
  if (saturation == 0) {
    for (size_t i = 0; i < count; i++)
      toned[i] = sign * integrals[i];
    return;
  }
  const float gain = sign / saturation;
  for (size_t i = 0; i < count; i++) {
    const float depth = saturation * integrals[i];
    // The curve goes on straight through negative integrals, which would overflow it.
    toned[i] = gain * (depth > 0 ? 1 - expf(-depth) : depth);
  }
}

void cr_tone_fit(cr_tone *tone, const float *integrals, const float *target, size_t count,
                 float *work) {
  const double linear = cr_correlation(integrals, target, count);
  const double largest = cr_spread_of(integrals, count).high;
  if (tone->sign == 0)
    tone->sign = linear < 0 ? -1 : 1;
  tone->saturation = 0;
  // A golden-section search, whose first place says whether there is any saturation at all.
  const double golden = (3 - sqrt(5)) / 2;
  double near = 0, far = STRONGEST, best = 0, best_match = tone->sign * linear;
  for (int section = 0; section <= SECTIONS && largest > 0; section++) {
    const double place = section ? best + golden * (far - best) : SLIGHTEST;
    cr_tone_apply((cr_tone){tone->sign, place / largest}, integrals, count, work);
    const double match = cr_correlation(work, target, count);
    if (match > best_match) {
      near = best;
      best = place;
      best_match = match;
    } else if (section == 0) {
      return;
    } else {
      far = place;
    }
    if (fabs(near - best) > fabs(far - best)) {
      const double nearer = far;
      far = near;
      near = nearer;
    }
    tone->saturation = best / largest;
  }
}
