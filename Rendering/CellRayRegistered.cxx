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
  AddFieldCount(moved, "Converged", result.converged ? 1 : 0);
  return moved;
}

void AdoptOverlays(cr_registration& result, size_t views, vtkImageData* stack)
{
  const int* size = result.overlay_resolution;
  stack->SetDimensions(size[0], size[1], static_cast<int>(views));
  uint8_t** pixels = result.overlays;
  for (const char* name : { "Before", "Rigid", "After" })
  {
    const auto colours =
      AdoptIntegers<vtkUnsignedCharArray>(*pixels++, 3 * stack->GetNumberOfPoints(), name);
    colours->SetNumberOfComponents(3);
    stack->GetPointData()->AddArray(colours);
  }
  stack->GetPointData()->SetActiveScalars("After");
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
    for (size_t step = 0; step < result.history_rows; ++step)
    {
      values->InsertNextValue(result.history[step * result.history_columns + column]);
    }
    table->AddColumn(values);
  }
}

}
