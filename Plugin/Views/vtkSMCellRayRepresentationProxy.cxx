#include "vtkSMCellRayRepresentationProxy.h"

#include "CellRayArrays.h"
#include "CellRayCylinderNames.h"
#include "vtkCellRayMapper.h"

#include <vtkCommand.h>
#include <vtkDataSetAttributes.h>
#include <vtkObjectFactory.h>
#include <vtkPVArrayInformation.h>
#include <vtkPVDataInformation.h>
#include <vtkPVDataSetAttributesInformation.h>
#include <vtkPVSession.h>
#include <vtkSMPVRepresentationProxy.h>
#include <vtkSMProperty.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSourceProxy.h>

#include <cstring>
#include <utility>

vtkStandardNewMacro(vtkSMCellRayRepresentationProxy);

void vtkSMCellRayRepresentationProxy::CreateVTKObjects()
{
  vtkSMProxy* display = this->GetParentProxy();
  if (!this->ObjectsCreated && display && display->GetProperty("Representation"))
  {
    display->GetProperty("Representation")
      ->AddObserver(vtkCommand::ModifiedEvent, this,
        &vtkSMCellRayRepresentationProxy::ChooseXRayForCylinders, /* priority */ 1);
    for (vtkSMProperty* property :
      { display->GetProperty("Representation"), this->GetProperty("ExactMode") })
    {
      property->AddObserver(
        vtkCommand::ModifiedEvent, this, &vtkSMCellRayRepresentationProxy::ChooseColorArray);
    }
  }
  this->Superclass::CreateVTKObjects();
}

// ParaView would ask the client's copy, which draws nothing.
void vtkSMCellRayRepresentationProxy::UpdatePropertyInformationInternal(vtkSMProperty* property)
{
  this->CreateVTKObjects();
  const vtkTypeUInt32 everywhere = std::exchange(this->Location, vtkPVSession::RENDER_SERVER);
  this->Superclass::UpdatePropertyInformationInternal(property);
  this->Location = everywhere;
}

void vtkSMCellRayRepresentationProxy::ChooseXRayForCylinders()
{
  vtkSMPropertyHelper input(this->GetParentProxy(), "Input");
  auto* source = vtkSMSourceProxy::SafeDownCast(input.GetAsProxy());
  if (source && !this->GetSessionProxyManager()->GetInLoadXMLState() &&
    source->GetDataInformation(input.GetOutputPort())
      ->GetArrayInformation(cellray::CylindersName, vtkDataObject::FIELD))
  {
    vtkSMPropertyHelper(this, "ExactMode").Set(vtkCellRayMapper::XRAY);
  }
}

void vtkSMCellRayRepresentationProxy::ChooseColorArray()
{
  auto* display = vtkSMPVRepresentationProxy::SafeDownCast(this->GetParentProxy());
  if (!display || this->GetSessionProxyManager()->GetInLoadXMLState() ||
    display->GetUsingScalarColoring() ||
    std::strcmp(vtkSMPropertyHelper(display, "Representation").GetAsString(), "Exact Volume") !=
      0 ||
    vtkSMPropertyHelper(this, "ExactMode").GetAsInt() == vtkCellRayMapper::XRAY)
  {
    return;
  }
  vtkSMPropertyHelper input(display, "Input");
  auto* source = vtkSMSourceProxy::SafeDownCast(input.GetAsProxy());
  for (const bool activeOnly : { true, false })
  {
    for (const int association : { vtkDataObject::POINT, vtkDataObject::CELL })
    {
      auto* arrays = source
        ? source->GetDataInformation(input.GetOutputPort())->GetAttributeInformation(association)
        : nullptr;
      for (int i = 0; arrays && i < arrays->GetNumberOfArrays(); ++i)
      {
        vtkPVArrayInformation* array = arrays->GetArrayInformation(i);
        const bool shapesCells =
          array == arrays->GetAttributeInformation(vtkDataSetAttributes::RATIONALWEIGHTS) ||
          array == arrays->GetAttributeInformation(vtkDataSetAttributes::HIGHERORDERDEGREES);
        if (array->GetName() && array->GetDataType() != VTK_STRING && !shapesCells &&
          !cellray::IsBookkeeping(array->GetName()) &&
          (!activeOnly || array == arrays->GetAttributeInformation(vtkDataSetAttributes::SCALARS)))
        {
          display->SetScalarColoring(array->GetName(), association);
          display->RescaleTransferFunctionToDataRange(true);
          return;
        }
      }
    }
  }
}
