/**
 * @class vtkSMCellRayBoundsDomain
 * @brief Defaults that follow the input's bounds, where those are known.
 *
 * In the mode `scaled_extent` every element gets `scale_factor` x the input's diagonal. A script
 * may make a filter before its input has run. The property then keeps its XML default, which tells
 * the filter to pick a value itself; ParaView's own domain would set one that fits nothing.
 */
#ifndef vtkSMCellRayBoundsDomain_h
#define vtkSMCellRayBoundsDomain_h

#include "vtkCellRayViewsModule.h"

#include <vtkSMBoundsDomain.h>

class VTKCELLRAYVIEWS_EXPORT vtkSMCellRayBoundsDomain : public vtkSMBoundsDomain
{
public:
  static vtkSMCellRayBoundsDomain* New();
  vtkTypeMacro(vtkSMCellRayBoundsDomain, vtkSMBoundsDomain);

  int SetDefaultValues(vtkSMProperty* property, bool useUncheckedValues) override;

  /// Any value is allowed.
  int IsInDomain(vtkSMProperty*) override { return 1; }

protected:
  vtkSMCellRayBoundsDomain() = default;
  ~vtkSMCellRayBoundsDomain() override = default;

private:
  vtkSMCellRayBoundsDomain(const vtkSMCellRayBoundsDomain&) = delete;
  void operator=(const vtkSMCellRayBoundsDomain&) = delete;
};

#endif
