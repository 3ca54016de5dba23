#include "Common/communicator.h"

#include "Common/report.h"

void cr_team_combine(const cr_team *team, double *values, size_t count, cr_combination how) {
  if (team && count)
    team->combine(team->context, values, count, CR_FLOAT64, how);
}

void cr_team_combine_floats(const cr_team *team, float *values, size_t count, cr_combination how) {
  if (team && count)
    team->combine(team->context, values, count, CR_FLOAT32, how);
}

void cr_team_widen(const cr_team *team, double *ranges, size_t pairs) {
  for (size_t i = 0; i < pairs; i++)
    ranges[2 * i] = -ranges[2 * i];
  cr_team_combine(team, ranges, 2 * pairs, CR_LARGEST);
  for (size_t i = 0; i < pairs; i++)
    ranges[2 * i] = -ranges[2 * i];
}

cr_status cr_team_agree(const cr_team *team, cr_status status, cr_report *report) {
  if (!team)
    return status;
  double from_last = status == CR_OK ? 0 : team->size - team->rank;
  cr_team_combine(team, &from_last, 1, CR_LARGEST);
  if (from_last == 0)
    return CR_OK;
  const int first = team->size - (int)from_last;
  cr_report cause = report ? *report : (cr_report){0};
  team->broadcast(team->context, &status, sizeof status, first);
  team->broadcast(team->context, cause.message, sizeof cause.message, first);
  return first ? CR_FAIL(report, status, "On rank %d: %s", first, cause.message)
               : CR_FAIL(report, status, "%s", cause.message);
}
