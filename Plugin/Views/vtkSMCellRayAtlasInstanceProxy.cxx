#include "vtkSMCellRayAtlasInstanceProxy.h"

#include <vtkObjectFactory.h>
#include <vtkSMDoubleVectorProperty.h>
#include <vtkSMPropertyHelper.h>

#include <algorithm>
#include <string>
#include <vector>

vtkStandardNewMacro(vtkSMCellRayAtlasInstanceProxy);

void vtkSMCellRayAtlasInstanceProxy::SetPropertyModifiedFlag(const char* name, int flag)
{
  this->Superclass::SetPropertyModifiedFlag(name, flag);
  const std::string changed = name ? name : "";
  auto* list = vtkSMDoubleVectorProperty::SafeDownCast(this->GetProperty("Weights"));
  if (!flag || !list || this->Mirroring)
  {
    return;
  }
  this->Mirroring = true;
  std::vector<double> weights = vtkSMPropertyHelper(list).GetDoubleArray();
  for (size_t mode = 0;; ++mode)
  {
    const std::string sliderName = "Weight" + std::to_string(mode + 1);
    auto* slider = vtkSMDoubleVectorProperty::SafeDownCast(this->GetProperty(sliderName.c_str()));
    if (!slider)
    {
      break;
    }
    const double weight = mode < weights.size() ? weights[mode] : 0;
    if (changed == "Weights")
    {
      slider->SetElement(0, weight);
    }
    else if (changed == sliderName && slider->GetElement(0) != weight)
    {
      weights.resize(std::max(weights.size(), mode + 1));
      weights[mode] = slider->GetElement(0);
      list->SetElements(weights.data(), static_cast<unsigned int>(weights.size()));
    }
  }
  this->Mirroring = false;
}

void vtkSMCellRayAtlasInstanceProxy::PostUpdateData(bool usingCache)
{
  this->Superclass::PostUpdateData(usingCache);
  this->UpdatePropertyInformation();
}
