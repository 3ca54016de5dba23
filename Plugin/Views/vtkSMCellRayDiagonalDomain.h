/**
 * @class vtkSMCellRayDiagonalDomain
 * @brief Gives every element of a property the default `scale_factor` x the input's diagonal.
 *
 * ParaView's own bounds domain would read a property of two elements as a range from zero.
 */
#ifndef vtkSMCellRayDiagonalDomain_h
#define vtkSMCellRayDiagonalDomain_h

#include "vtkCellRayViewsModule.h"

#include <vtkSMBoundsDomain.h>

class VTKCELLRAYVIEWS_EXPORT vtkSMCellRayDiagonalDomain : public vtkSMBoundsDomain
{
public:
  static vtkSMCellRayDiagonalDomain* New();
  vtkTypeMacro(vtkSMCellRayDiagonalDomain, vtkSMBoundsDomain);

  int SetDefaultValues(vtkSMProperty* property, bool useUncheckedValues) override;

  /// Any length is allowed.
  int IsInDomain(vtkSMProperty*) override { return 1; }

protected:
  vtkSMCellRayDiagonalDomain() = default;
  ~vtkSMCellRayDiagonalDomain() override = default;

private:
  vtkSMCellRayDiagonalDomain(const vtkSMCellRayDiagonalDomain&) = delete;
  void operator=(const vtkSMCellRayDiagonalDomain&) = delete;
};

#endif
