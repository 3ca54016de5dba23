#include "CellRaySubjects.h"

#include <cellray/mesh.h>

#include <vtkAppendFilter.h>
#include <vtkCellData.h>
#include <vtkDataObjectTree.h>
#include <vtkDataObjectTreeRange.h>
#include <vtkDoubleArray.h>
#include <vtkInformation.h>

#include <algorithm>

namespace cellray
{
namespace
{

bool IsRealScalar(vtkDataArray* array)
{
  return array->GetNumberOfComponents() == 1 &&
    (array->GetDataType() == VTK_FLOAT || array->GetDataType() == VTK_DOUBLE);
}

// How well an array would do as the density; zero is not at all.
int Rank(vtkDataSetAttributes* arrays, vtkDataArray* array, int association)
{
  if (!array || !array->GetName() || IsBookkeeping(array->GetName()))
  {
    return 0;
  }
  const bool bernstein = association == vtkDataObject::CELL &&
    arrays->HasArray((array->GetName() + std::string(BernsteinSuffix)).c_str());
  const bool active = array == arrays->GetScalars() && array->GetNumberOfComponents() == 1;
  return 4 * bernstein + 2 * active + IsRealScalar(array);
}

}

void Subjects::Add(vtkDataObject* data)
{
  std::string name;
  const auto add = [&](vtkDataObject* block)
  {
    if (auto* mesh = vtkDataSet::SafeDownCast(block))
    {
      this->Data.push_back(vtk::TakeSmartPointer(mesh->NewInstance()));
      this->Data.back()->ShallowCopy(mesh);
      RemoveAtlasArrays(this->Data.back());
      this->Names.push_back(name);
    }
  };
  auto* tree = vtkDataObjectTree::SafeDownCast(data);
  if (!tree)
  {
    return add(data);
  }
  // A partition has the name of the dataset that holds it.
  std::string inherited;
  using Options = vtk::DataObjectTreeOptions;
  for (auto node : vtk::Range(tree, Options::TraverseSubTree | Options::SkipEmptyNodes))
  {
    const char* own =
      node.HasMetaData() ? node.GetMetaData()->Get(vtkCompositeDataSet::NAME()) : "";
    name = own && *own ? own : inherited;
    inherited = node->IsA("vtkCompositeDataSet") ? name : "";
    add(node);
  }
}

std::string Subjects::Label(size_t number) const
{
  const std::string& name = this->Names[number];
  return std::to_string(number) + (name.empty() ? "" : " ('" + name + "')");
}

bool Subjects::Lend(Report& report)
{
  for (size_t number = 0; number < this->Data.size(); ++number)
  {
    vtkSmartPointer<vtkDataSet>& data = this->Data[number];
    if (data->IsA("vtkImageData"))
    {
      return report.Fail(("Input " + this->Label(number) +
        " is an image, but an atlas is made of meshes. Carry one mesh onto each image, and apply "
        "Fit Bernstein.")
                           .c_str());
    }
    this->Meshes.push_back(*this->Datasets.emplace_back(data).GetMesh());
  }
  return true;
}

FieldChoice Subjects::ChooseDensity() const
{
  FieldChoice choice;
  int best = 0;
  for (vtkDataSet* data : this->Data)
  {
    for (const int association : { vtkDataObject::POINT, vtkDataObject::CELL })
    {
      vtkDataSetAttributes* arrays = data->GetAttributes(association);
      for (int i = 0; i < arrays->GetNumberOfArrays(); ++i)
      {
        const int rank = Rank(arrays, arrays->GetArray(i), association);
        const char* name = arrays->GetArrayName(i);
        const auto lacks = [&](vtkDataSet* other)
        { return !other->GetAttributes(association)->HasArray(name); };
        // Only a Bernstein field is surely meant, and is missed where a mesh lacks it.
        if (rank > best && (rank >= 4 || std::none_of(this->Data.begin(), this->Data.end(), lacks)))
        {
          best = rank;
          choice = { name, association };
        }
      }
    }
  }
  return choice;
}

bool Subjects::FindDensity(
  FieldChoice choice, Density& density, std::vector<cr_field>& fields, Report& report)
{
  if (IsBernsteinName(choice.Name))
  {
    choice.Name.erase(choice.Name.rfind(BernsteinSuffix));
  }
  density.Name = choice.Name;
  fields.resize(choice.Name.empty() ? 0 : this->Data.size());
  for (size_t number = 0; number < fields.size(); ++number)
  {
    cr_field& field = fields[number];
    const std::string start = "Mesh " + this->Label(number);
    cr_report cause{};
    if (!this->Datasets[number].FindField(choice, field))
    {
      return report.Fail((start + " lacks the density '" + choice.Name + "'.").c_str());
    }
    if (field.location != fields[0].location ||
      field.values.components != fields[0].values.components)
    {
      return report.Fail((start + " holds the density '" + choice.Name + "' otherwise than mesh " +
        this->Label(0) + ": in another place, or of another degree.")
                           .c_str());
    }
    if (field.location == CR_BERNSTEIN &&
      cr_mesh_check_uncut(&this->Meshes[number], &cause) != CR_OK)
    {
      return report.Fail((start + ": " + cause.message).c_str());
    }
    density.Location = field.location;
  }
  return true;
}

void Subjects::Share(int association, const std::string& name, vtkDataSet* common) const
{
  vtkDataSetAttributes* shared = common->GetAttributes(association);
  vtkDataArray* first = shared->GetArray(name.c_str());
  ArrayLender lender;
  std::vector<cr_array> arrays;
  for (vtkDataSet* data : this->Data)
  {
    arrays.push_back(lender.Lend(data->GetAttributes(association)->GetArray(name.c_str())));
    if (!arrays.back().data || arrays.back().tuples != arrays[0].tuples ||
      arrays.back().components != arrays[0].components)
    {
      return shared->RemoveArray(name.c_str());
    }
  }
  bool agree = true;
  cr_arrays_average(arrays.data(), arrays.size(), nullptr, &agree, nullptr);
  if (!first || agree)
  {
    return;
  }
  if (!IsRealScalar(first) && !IsBernsteinName(name))
  {
    return shared->RemoveArray(name.c_str());
  }
  vtkNew<vtkDoubleArray> mean;
  mean->DeepCopy(first);
  mean->SetName(name.c_str());
  cr_arrays_average(arrays.data(), arrays.size(), mean->GetPointer(0), nullptr, nullptr);
  shared->AddArray(mean);
}

vtkSmartPointer<vtkUnstructuredGrid> Subjects::MakeCommonMesh(const Density& density) const
{
  vtkNew<vtkAppendFilter> converter;
  converter->SetInputData(this->Data[0]);
  converter->Update();
  auto common = vtkSmartPointer<vtkUnstructuredGrid>::New();
  common->ShallowCopy(converter->GetOutput());
  common->GetFieldData()->Initialize();
  for (const int association : { vtkDataObject::POINT, vtkDataObject::CELL })
  {
    vtkDataSetAttributes* arrays = common->GetAttributes(association);
    for (int i = arrays->GetNumberOfArrays() - 1; i >= 0; --i)
    {
      const std::string name = arrays->GetArrayName(i) ? arrays->GetArrayName(i) : "";
      if (name.empty() || name == PointKeyName || name == CellKeyName)
      {
        arrays->RemoveArray(i);
      }
      else if (association != density.GetAssociation() ||
        (name != density.Name && name != density.ValuesOf(density.Name)))
      {
        this->Share(association, name, common);
      }
    }
  }
  return common;
}

}
