/**
 * @class vtkSMCellRayAtlasInstanceProxy
 * @brief Keeps the sliders Weight1, Weight2, ... equal to the first elements of Weights.
 *
 * ParaView gives a slider only to a property of one number, and Weights is a list of any length.
 */
#ifndef vtkSMCellRayAtlasInstanceProxy_h
#define vtkSMCellRayAtlasInstanceProxy_h

#include "vtkCellRayViewsModule.h"

#include <vtkSMSourceProxy.h>

class VTKCELLRAYVIEWS_EXPORT vtkSMCellRayAtlasInstanceProxy : public vtkSMSourceProxy
{
public:
  static vtkSMCellRayAtlasInstanceProxy* New();
  vtkTypeMacro(vtkSMCellRayAtlasInstanceProxy, vtkSMSourceProxy);

protected:
  vtkSMCellRayAtlasInstanceProxy() = default;
  ~vtkSMCellRayAtlasInstanceProxy() override = default;

  void SetPropertyModifiedFlag(const char* name, int flag) override;

  /// Fetches the counts that the panel shows.
  void PostUpdateData(bool usingCache) override;

private:
  vtkSMCellRayAtlasInstanceProxy(const vtkSMCellRayAtlasInstanceProxy&) = delete;
  void operator=(const vtkSMCellRayAtlasInstanceProxy&) = delete;

  bool Mirroring = false;
};

#endif
