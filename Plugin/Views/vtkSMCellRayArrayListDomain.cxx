#include "vtkSMCellRayArrayListDomain.h"

#include "CellRayArrays.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSMCellRayArrayListDomain);

int vtkSMCellRayArrayListDomain::SetDefaultValues(vtkSMProperty* property, bool useUncheckedValues)
{
  return this->GetInputDataInformation("Input") &&
    this->Superclass::SetDefaultValues(property, useUncheckedValues);
}

bool vtkSMCellRayArrayListDomain::IsFilteredArray(vtkPVDataInformation*, int, const char* arrayName)
{
  return !arrayName || cellray::IsBookkeeping(arrayName);
}
