#include "vtkSMCellRayBoundsDomain.h"

#include <vtkBoundingBox.h>
#include <vtkObjectFactory.h>
#include <vtkPVDataInformation.h>
#include <vtkSMPropertyHelper.h>

#include <cmath>

vtkStandardNewMacro(vtkSMCellRayBoundsDomain);

int vtkSMCellRayBoundsDomain::SetDefaultValues(vtkSMProperty* property, bool useUncheckedValues)
{
  vtkPVDataInformation* input = this->GetInputInformation();
  const vtkBoundingBox box = input ? vtkBoundingBox(input->GetBounds()) : vtkBoundingBox();
  if (!box.IsValid() || !std::isfinite(box.GetDiagonalLength()))
  {
    return 0;
  }
  if (this->GetMode() != SCALED_EXTENT)
  {
    return this->Superclass::SetDefaultValues(property, useUncheckedValues);
  }
  vtkSMPropertyHelper helper(property);
  helper.SetUseUnchecked(useUncheckedValues);
  for (unsigned int i = 0; i < helper.GetNumberOfElements(); ++i)
  {
    helper.Set(i, this->GetScaleFactor() * box.GetDiagonalLength());
  }
  return 1;
}
