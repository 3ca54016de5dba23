#include "vtkSMCellRayBoundsDomain.h"

#include "CellRayCylinderNames.h"

#include <vtkBoundingBox.h>
#include <vtkObjectFactory.h>
#include <vtkPVArrayInformation.h>
#include <vtkPVDataInformation.h>
#include <vtkSMPropertyHelper.h>

#include <algorithm>
#include <cmath>

vtkStandardNewMacro(vtkSMCellRayBoundsDomain);

namespace
{

// As cellray::CylinderMargin, from what a client knows.
double CylinderMargin(vtkPVDataInformation* input)
{
  const auto largest = [&](const char* name, int association, int component)
  {
    vtkPVArrayInformation* array = input->GetArrayInformation(name, association);
    return array ? std::max(array->GetComponentFiniteRange(component)[1], 0.0) : 0;
  };
  if (!input->GetArrayInformation(cellray::CylindersName, vtkDataObject::FIELD))
  {
    return 0;
  }
  return largest(cellray::RadiusName, vtkDataObject::POINT, 0) *
    std::max({ 1.0, largest(cellray::ContourName, vtkDataObject::FIELD, -1),
      largest(cellray::EndContourName, vtkDataObject::FIELD, -1) });
}

}

int vtkSMCellRayBoundsDomain::SetDefaultValues(vtkSMProperty* property, bool useUncheckedValues)
{
  vtkPVDataInformation* input = this->GetInputInformation();
  vtkBoundingBox box = input ? vtkBoundingBox(input->GetBounds()) : vtkBoundingBox();
  if (!box.IsValid() || !std::isfinite(box.GetDiagonalLength()))
  {
    return 0;
  }
  if (this->GetMode() != SCALED_EXTENT)
  {
    return this->Superclass::SetDefaultValues(property, useUncheckedValues);
  }
  box.Inflate(CylinderMargin(input));
  vtkSMPropertyHelper helper(property);
  helper.SetUseUnchecked(useUncheckedValues);
  for (unsigned int i = 0; i < helper.GetNumberOfElements(); ++i)
  {
    helper.Set(i, this->GetScaleFactor() * box.GetDiagonalLength());
  }
  return 1;
}
