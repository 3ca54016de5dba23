/**
 * @class vtkSMCellRayRepresentationProxy
 * @brief Gives a display of solid colour an array to map when it becomes an Exact Volume.
 *
 * ParaView does that for its own Volume, by name. Cylinders get X-Ray, their only mode.
 */
#ifndef vtkSMCellRayRepresentationProxy_h
#define vtkSMCellRayRepresentationProxy_h

#include "vtkCellRayViewsModule.h"

#include <vtkSMRepresentationProxy.h>

class VTKCELLRAYVIEWS_EXPORT vtkSMCellRayRepresentationProxy : public vtkSMRepresentationProxy
{
public:
  static vtkSMCellRayRepresentationProxy* New();
  vtkTypeMacro(vtkSMCellRayRepresentationProxy, vtkSMRepresentationProxy);

protected:
  vtkSMCellRayRepresentationProxy() = default;
  ~vtkSMCellRayRepresentationProxy() override = default;

  void CreateVTKObjects() override;
  void UpdatePropertyInformationInternal(vtkSMProperty* property) override;

private:
  vtkSMCellRayRepresentationProxy(const vtkSMCellRayRepresentationProxy&) = delete;
  void operator=(const vtkSMCellRayRepresentationProxy&) = delete;

  void ChooseColorArray();
  void ChooseXRayForCylinders();
};

#endif
