#include "Inverse/Registration/options.h"

#include <limits.h>
#include <math.h>

static cr_status check_range(double value, double low, double high, const char *name,
                             cr_report *report) {
  if (value >= low && value <= high)
    return CR_OK;
  return CR_FAIL(report, CR_BAD_INPUT, "%s must lie between %g and %g, not %g.", name, low, high,
                 value);
}

cr_status cr_registration_options_check(const cr_registration_options *options, size_t modes,
                                        size_t searched, cr_report *report) {
  CR_TRY(check_range(options->metric, 0, CR_GRADIENT_CORRELATION, "Metric", report));
  CR_TRY(check_range(options->polarity, 0, CR_DENSE_IS_DARK, "Polarity", report));
  for (int k = 0; k < 3; k++) {
    CR_TRY(check_range(options->reach[k], 0, CR_MAX_COORDINATE, "MaximumTranslation", report));
    CR_TRY(check_range(options->reach[3 + k], 0, 180, "MaximumRotation", report));
  }
  CR_TRY(check_range((double)searched, 0, CR_MAX_SEARCHED_MODES, "NumberOfModes", report));
  CR_TRY(check_range(options->most_weight, 0, 100, "MaximumWeight", report));
  CR_TRY(check_range(options->shape_penalty, 0, 10, "ShapePenalty", report));
  CR_TRY(check_range(options->resolution, 16, CR_MAX_RESOLUTION, "WorkingResolution", report));
  CR_TRY(check_range(options->levels, 1, CR_MAX_LEVELS, "NumberOfLevels", report));
  CR_TRY(check_range(options->most_evaluations, 1, INT_MAX, "MaximumEvaluations", report));
  CR_TRY(check_range(options->least_correlation, -1, 1, "MinimumCorrelation", report));
  for (size_t k = 0; k < options->weight_count; k++) {
    const double most = k < searched ? options->most_weight : 100;
    if (options->weights[k] != 0 && k >= modes)
      return CR_FAIL(report, CR_BAD_INPUT,
                     "InitialWeights has a weight for mode %zu, but the model has %zu modes.",
                     k + 1, modes);
    CR_TRY(check_range(options->weights[k], -most, most, "Each of InitialWeights", report));
  }
  return CR_OK;
}
