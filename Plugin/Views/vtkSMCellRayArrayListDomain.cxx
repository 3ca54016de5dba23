#include "vtkSMCellRayArrayListDomain.h"

#include "CellRayArrays.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSMCellRayArrayListDomain);

bool vtkSMCellRayArrayListDomain::IsFilteredArray(vtkPVDataInformation*, int, const char* arrayName)
{
  return !arrayName || cellray::IsBookkeeping(arrayName);
}
