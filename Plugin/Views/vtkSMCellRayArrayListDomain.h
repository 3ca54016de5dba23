/**
 * @class vtkSMCellRayArrayListDomain
 * @brief Lists the arrays that hold a field, so that none of the others becomes the default.
 */
#ifndef vtkSMCellRayArrayListDomain_h
#define vtkSMCellRayArrayListDomain_h

#include "vtkCellRayViewsModule.h"

#include <vtkSMArrayListDomain.h>

class VTKCELLRAYVIEWS_EXPORT vtkSMCellRayArrayListDomain : public vtkSMArrayListDomain
{
public:
  static vtkSMCellRayArrayListDomain* New();
  vtkTypeMacro(vtkSMCellRayArrayListDomain, vtkSMArrayListDomain);

  /// Keeps the XML default where the input is not connected; ParaView's own domain would crash.
  int SetDefaultValues(vtkSMProperty* property, bool useUncheckedValues) override;

protected:
  vtkSMCellRayArrayListDomain() = default;
  ~vtkSMCellRayArrayListDomain() override = default;

  bool IsFilteredArray(vtkPVDataInformation* info, int association, const char* arrayName) override;

private:
  vtkSMCellRayArrayListDomain(const vtkSMCellRayArrayListDomain&) = delete;
  void operator=(const vtkSMCellRayArrayListDomain&) = delete;
};

#endif
