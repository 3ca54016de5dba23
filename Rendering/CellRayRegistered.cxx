#include "CellRayRegistered.h"

#include "CellRayAtlas.h"

#include <vtkDataObjectTree.h>
#include <vtkDataObjectTreeRange.h>
#include <vtkDoubleArray.h>
#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkPointData.h>
#include <vtkStructuredGrid.h>
#include <vtkTable.h>
#include <vtkTransform.h>
#include <vtkTransformFilter.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>

namespace cellray
{
namespace
{

void MoveImage(vtkImageData* image, vtkTransform* transform)
{
  vtkNew<vtkMatrix3x3> direction;
  for (int axis = 0; axis < 3; ++axis)
  {
    const double* old = image->GetDirectionMatrix()->GetData() + axis;
    const double* turned = transform->TransformDoubleVector(old[0], old[3], old[6]);
    for (int k = 0; k < 3; ++k)
    {
      direction->SetElement(k, axis, turned[k]);
    }
  }
  image->SetDirectionMatrix(direction);
  image->SetOrigin(transform->TransformDoublePoint(image->GetOrigin()));
}

vtkSmartPointer<vtkDataObject> MoveAll(
  vtkDataObject* model, vtkDataObject* instance, vtkTransform* transform)
{
  model = instance && model->IsA("vtkDataSet") ? instance : model;
  auto moved = NewMoved(model);
  auto* dataset = vtkDataSet::SafeDownCast(model);
  if (auto* tree = vtkDataObjectTree::SafeDownCast(moved))
  {
    tree->CopyStructure(vtkDataObjectTree::SafeDownCast(model));
    using Options = vtk::DataObjectTreeOptions;
    for (auto leaf : vtk::Range(vtkDataObjectTree::SafeDownCast(model),
           Options::TraverseSubTree | Options::SkipEmptyNodes | Options::VisitOnlyLeaves))
    {
      leaf.SetDataObject(tree, MoveAll(leaf, instance, transform));
    }
  }
  else if (auto* image = vtkImageData::SafeDownCast(moved))
  {
    image->ShallowCopy(model);
    MoveImage(image, transform);
  }
  else if (dataset && dataset->GetNumberOfPoints() > 0)
  {
    vtkNew<vtkTransformFilter> filter;
    filter->SetInputData(dataset);
    filter->SetTransform(transform);
    filter->SetOutputPointsPrecision(vtkAlgorithm::DOUBLE_PRECISION);
    filter->Update();
    moved->ShallowCopy(filter->GetOutputDataObject(0));
  }
  moved->GetFieldData()->ShallowCopy(model->GetFieldData());
  return moved;
}

}

vtkSmartPointer<vtkDataObject> NewMoved(vtkDataObject* model)
{
  return vtk::TakeSmartPointer(
    model->IsA("vtkRectilinearGrid") ? vtkStructuredGrid::New() : model->NewInstance());
}

vtkSmartPointer<vtkDataObject> Move(
  vtkDataObject* model, vtkDataObject* instance, const cr_registration& result)
{
  vtkNew<vtkTransform> transform;
  transform->SetMatrix(result.transform);
  auto moved = MoveAll(model, instance, transform);
  AddFieldValues(moved, "Transform", { result.transform, result.transform + 16 }, 4);
  AddFieldValues(moved, "Weights", { result.weights, result.weights + result.weight_count });
  AddFieldValues(moved, "Similarity", { result.similarity });
  AddFieldValues(moved, "Correlation", { result.correlation });
  AddFieldCount(moved, "Converged", *result.warning ? 0 : 1);
  return moved;
}

bool PrepareOverlays(
  const std::vector<cr_target>& targets, vtkImageData* stack, cr_overlays& overlays, Report& report)
{
  overlays = {};
  for (const cr_target& target : targets)
  {
    overlays.size[0] = std::max(overlays.size[0], target.view.size[0]);
    overlays.size[1] = std::max(overlays.size[1], target.view.size[1]);
  }
  stack->SetDimensions(overlays.size[0], overlays.size[1], static_cast<int>(targets.size()));
  for (const auto& [name, pixels] : { std::pair{ "Before", &overlays.before },
         std::pair{ "Rigid", &overlays.rigid }, std::pair{ "After", &overlays.after } })
  {
    vtkNew<vtkUnsignedCharArray> colours;
    colours->SetName(name);
    colours->SetNumberOfComponents(3);
    if (!colours->SetNumberOfValues(3 * stack->GetNumberOfPoints()))
    {
      return report.Fail("Out of memory for the overlays.");
    }
    stack->GetPointData()->AddArray(colours);
    *pixels = colours->GetPointer(0);
  }
  stack->GetPointData()->SetActiveScalars("After");
  return true;
}

void Tabulate(const cr_registration& result, vtkTable* table)
{
  std::vector<std::string> names{ "Deformable", "Level", "Similarity", "Cost", "TranslationX",
    "TranslationY", "TranslationZ", "RotationX", "RotationY", "RotationZ" };
  for (size_t mode = 1; mode <= result.searched_modes; ++mode)
  {
    names.push_back("Weight" + std::to_string(mode));
  }
  for (size_t column = 0; column < names.size(); ++column)
  {
    vtkNew<vtkDoubleArray> values;
    values->SetName(names[column].c_str());
    for (size_t step = 0; step < result.step_count; ++step)
    {
      values->InsertNextValue(result.history[step * names.size() + column]);
    }
    table->AddColumn(values);
  }
}

}
