#include "CellRayAtlas.h"

#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkIntArray.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkStringArray.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>
#include <cmath>
#include <regex>

namespace cellray
{
namespace
{

// Raise it only for a change that an earlier release would misread; a new array is none.
constexpr int Version = 1;
constexpr const char* VersionName = "AtlasVersion";
constexpr const char* SubjectsName = "AtlasSubjects";
constexpr const char* DensityName = "DensityName";
constexpr const char* DensityLocationName = "DensityLocation";
constexpr const char* FoldedCountName = "NumberOfFoldedCells";
const std::vector<std::string> LocationNames{ "points", "cells", "bernstein" };

std::string ModeName(const std::string& kind, size_t mode)
{
  return kind + "Mode" + std::to_string(mode + 1);
}

void AddTexts(vtkDataObject* data, const char* name, const std::vector<std::string>& texts)
{
  vtkNew<vtkStringArray> array;
  array->SetName(name);
  for (const std::string& text : texts)
  {
    array->InsertNextValue(text);
  }
  data->GetFieldData()->AddArray(array);
}

std::string TextOf(vtkDataObject* data, const char* name)
{
  auto* array = vtkStringArray::SafeDownCast(data->GetFieldData()->GetAbstractArray(name));
  return array && array->GetNumberOfValues() == 1 ? std::string(array->GetValue(0)) : "";
}

void StoreVariances(
  const cr_statistics& statistics, const std::string& kind, size_t subjects, vtkDataObject* data)
{
  const size_t count = statistics.count;
  AddFieldCount(data, (kind + "ModeCount").c_str(), count);
  AddFieldValues(data, kind + "TotalVariance", { statistics.total_variance });
  if (count > 0)
  {
    AddFieldValues(
      data, kind + "Variances", { statistics.variances, statistics.variances + count });
    AddFieldValues(data, kind + "Scores",
      { statistics.scores, statistics.scores + subjects * count }, static_cast<int>(count));
  }
}

// Negative where the array is missing, or holds anything but one whole number.
int CountOf(vtkDataObject* data, const std::string& name)
{
  vtkDataArray* array = data->GetFieldData()->GetArray(name.c_str());
  const double value = array && array->GetNumberOfValues() == 1 ? array->GetComponent(0, 0) : -1;
  return value >= 0 && value <= VTK_INT_MAX && value == std::floor(value) ? static_cast<int>(value)
                                                                          : -1;
}

bool Damaged(const std::string& array, Report& report)
{
  return report.Fail(("The atlas is not whole: its array '" + array +
    "' is missing, or of the wrong size. Read it with all of its arrays.")
                       .c_str());
}

// Null where there is no memory for it.
vtkSmartPointer<vtkDoubleArray> NewValues(size_t tuples, int components, Report& report)
{
  auto array = vtkSmartPointer<vtkDoubleArray>::New();
  array->SetNumberOfComponents(components);
  if (!array->SetNumberOfValues(static_cast<vtkIdType>(tuples) * components))
  {
    report.Fail("Out of memory for the atlas's arrays.");
    return nullptr;
  }
  return array;
}

// Fills VTK's cache of an array's ranges: each component's, and then the magnitude's. ParaView asks
// for them after every update, and VTK takes longer to find them than the mesh takes to deform.
void TellRanges(vtkDataArray* array, const double* ranges)
{
  vtkInformation* cache = array->GetInformation();
  const int components = array->GetNumberOfComponents();
  for (auto* key : { vtkAbstractArray::PER_COMPONENT(), vtkAbstractArray::PER_FINITE_COMPONENT() })
  {
    vtkNew<vtkInformationVector> each;
    each->SetNumberOfInformationObjects(components);
    for (int k = 0; k < components; ++k)
    {
      each->GetInformationObject(k)->Set(vtkDataArray::COMPONENT_RANGE(), ranges + 2 * k, 2);
    }
    cache->Set(key, each);
  }
  if (components > 1)
  {
    cache->Set(vtkDataArray::L2_NORM_RANGE(), ranges + 2 * components, 2);
    cache->Set(vtkDataArray::L2_NORM_FINITE_RANGE(), ranges + 2 * components, 2);
  }
}

// With the means beside it, if it is a Bernstein field; its components are named as the density's.
void AddField(
  vtkDataArray* values, const std::string& name, const Density& density, vtkDataSet* mesh)
{
  vtkDataSetAttributes* arrays = mesh->GetAttributes(density.GetAssociation());
  values->SetName(density.ValuesOf(name).c_str());
  values->CopyComponentNames(arrays->GetArray(density.ValuesOf(density.Name).c_str()));
  arrays->AddArray(values);
  if (density.Location == CR_BERNSTEIN)
  {
    vtkNew<vtkDoubleArray> means;
    means->SetName(name.c_str());
    means->SetNumberOfValues(values->GetNumberOfTuples());
    ArrayLender lender;
    const cr_array coefficients = lender.Lend(values);
    cr_coefficients_average(&coefficients, means->GetPointer(0), nullptr);
    arrays->AddArray(means);
  }
}

}

void AddFieldValues(
  vtkDataObject* data, const std::string& name, const std::vector<double>& values, int components)
{
  vtkNew<vtkDoubleArray> array;
  array->SetName(name.c_str());
  array->SetNumberOfComponents(components);
  array->SetNumberOfValues(static_cast<vtkIdType>(values.size()));
  std::copy(values.begin(), values.end(), array->GetPointer(0));
  data->GetFieldData()->AddArray(array);
}

void AddFieldCount(vtkDataObject* data, const char* name, size_t count)
{
  vtkNew<vtkIntArray> array;
  array->SetName(name);
  array->InsertNextValue(static_cast<int>(count));
  data->GetFieldData()->AddArray(array);
}

void StoreShapes(
  cr_statistics& statistics, const std::vector<std::string>& subjects, vtkUnstructuredGrid* mesh)
{
  const auto count = static_cast<size_t>(mesh->GetNumberOfPoints());
  vtkNew<vtkPoints> points;
  points->SetData(AdoptArray(statistics.mean, count, 3, "Points"));
  mesh->SetPoints(points);
  for (size_t mode = 0; mode < statistics.count; ++mode)
  {
    mesh->GetPointData()->AddArray(
      AdoptArray(statistics.modes[mode], count, 3, ModeName("Shape", mode)));
  }
  AddFieldCount(mesh, VersionName, Version);
  AddTexts(mesh, SubjectsName, subjects);
  StoreVariances(statistics, "Shape", subjects.size(), mesh);
}

void StoreDensities(
  cr_statistics& statistics, const Density& density, size_t subjects, vtkUnstructuredGrid* mesh)
{
  vtkDataSetAttributes* arrays = mesh->GetAttributes(density.GetAssociation());
  vtkDataArray* first = arrays->GetArray(density.ValuesOf(density.Name).c_str());
  const auto tuples = static_cast<size_t>(first->GetNumberOfTuples());
  const int components = first->GetNumberOfComponents();
  AddField(AdoptArray(statistics.mean, tuples, components, ""), density.Name, density, mesh);
  for (size_t mode = 0; mode < statistics.count; ++mode)
  {
    AddField(AdoptArray(statistics.modes[mode], tuples, components, ""), ModeName("Density", mode),
      density, mesh);
  }
  // The density must be what ParaView offers first.
  mesh->GetPointData()->SetActiveAttribute(-1, vtkDataSetAttributes::SCALARS);
  arrays->SetActiveScalars(density.Name.c_str());
  AddTexts(mesh, DensityName, { density.Name });
  AddTexts(mesh, DensityLocationName, { LocationNames[density.Location] });
  StoreVariances(statistics, "Density", subjects, mesh);
}

void RemoveAtlasArrays(vtkDataSet* mesh)
{
  static const std::regex names(
    "(Shape|Density)(Mode[0-9]+(_bernstein)?|ModeCount|(Total)?Variances?|Scores)|"
    "Atlas(Version|Subjects)|Density(Name|Location)|Folded");
  for (const int association : { vtkDataObject::POINT, vtkDataObject::CELL, vtkDataObject::FIELD })
  {
    vtkFieldData* arrays = mesh->GetAttributesAsFieldData(association);
    for (int i = arrays->GetNumberOfArrays() - 1; i >= 0; --i)
    {
      const char* name = arrays->GetArrayName(i);
      if (name && std::regex_match(name, names))
      {
        arrays->RemoveArray(i);
      }
    }
  }
}

bool Atlas::IsOne(vtkDataSet* data)
{
  return data->GetFieldData()->HasArray(VersionName) ||
    data->GetPointData()->HasArray(ModeName("Shape", 0).c_str());
}

bool Atlas::Open(vtkDataSet* data, Report& report)
{
  *this = {};
  if (!IsOne(data))
  {
    return report.Fail("The Input is not an atlas: it lacks the field array 'AtlasVersion'. Shape "
                       "Atlas makes one.");
  }
  const int version = CountOf(data, VersionName);
  if (version > Version)
  {
    return report.Fail(("The atlas is of format version " + std::to_string(version) +
      ", but this CellRay reads up to version " + std::to_string(Version) +
      ". Open it with a newer CellRay.")
                         .c_str());
  }
  if (version < 1)
  {
    return Damaged(VersionName, report);
  }
  this->Mean = vtkUnstructuredGrid::SafeDownCast(data);
  if (!this->Mean)
  {
    return report.Fail("An atlas must be an unstructured grid. Apply Append Datasets.");
  }
  this->Geometry = std::make_unique<Dataset>(data);
  const cr_mesh& mesh = *this->Geometry->GetMesh();
  this->Plain = vtkSmartPointer<vtkUnstructuredGrid>::New();
  this->Plain->ShallowCopy(data);
  RemoveAtlasArrays(this->Plain);
  cr_atlas* shapes = nullptr;
  if (!this->LendModes("Shape", { "", CR_AT_POINTS }, mesh.points, this->ShapeModes, report) ||
    !report.Check(cr_atlas_create(
      &shapes, &mesh, this->ShapeModes.data(), this->ShapeModes.size(), report.Quiet())))
  {
    return false;
  }
  this->Shapes.reset(shapes);
  return this->OpenDensity(report);
}

bool Atlas::OpenDensity(Report& report)
{
  this->Field.Name = TextOf(this->Mean, DensityName);
  if (this->Field.Name.empty())
  {
    return true;
  }
  const auto location =
    std::find(LocationNames.begin(), LocationNames.end(), TextOf(this->Mean, DensityLocationName));
  if (location == LocationNames.end())
  {
    return Damaged(DensityLocationName, report);
  }
  this->Field.Location = static_cast<cr_location>(location - LocationNames.begin());
  const std::string name = this->Field.ValuesOf(this->Field.Name);
  this->MeanDensity = this->Lender.Lend(
    this->Mean->GetAttributes(this->Field.GetAssociation())->GetArray(name.c_str()));
  return this->MeanDensity.data
    ? this->LendModes("Density", this->Field, this->MeanDensity, this->DensityModes, report)
    : Damaged(name, report);
}

bool Atlas::LendModes(const std::string& kind, const Density& layout, const cr_array& mean,
  std::vector<cr_array>& modes, Report& report)
{
  const int count = CountOf(this->Mean, kind + "ModeCount");
  for (int mode = 0; mode < count; ++mode)
  {
    const std::string name = layout.ValuesOf(ModeName(kind, mode));
    modes.push_back(this->Lender.Lend(
      this->Mean->GetAttributes(layout.GetAssociation())->GetArray(name.c_str())));
    if (modes.back().tuples != mean.tuples || modes.back().components != mean.components)
    {
      return Damaged(name, report);
    }
  }
  return count >= 0 || Damaged(kind + "ModeCount", report);
}

bool Atlas::MixDensity(const std::vector<double>& weights, Report& report)
{
  const cr_array& mean = this->MeanDensity;
  const auto values = NewValues(mean.tuples, std::max(mean.components, 1), report);
  cr_report cause{};
  if (!values)
  {
    return false;
  }
  if (cr_modes_combine(&mean, this->DensityModes.data(), this->DensityModes.size(), weights.data(),
        weights.size(), values->GetPointer(0), &cause) != CR_OK)
  {
    return report.Fail((std::string("DensityWeights: ") + cause.message).c_str());
  }
  if (!this->Field.Name.empty())
  {
    AddField(values, this->Field.Name, this->Field, this->Plain);
  }
  this->DensityWeights = weights;
  return true;
}

vtkSmartPointer<vtkUnstructuredGrid> Atlas::MakeInstance(
  const std::vector<double>& weights, const std::vector<double>& densityWeights, Report& report)
{
  const cr_mesh& mesh = *this->Geometry->GetMesh();
  const auto coordinates = NewValues(mesh.points.tuples, 3, report);
  vtkNew<vtkUnsignedCharArray> folded;
  folded->SetName(FoldedName);
  folded->SetNumberOfValues(static_cast<vtkIdType>(mesh.cell_count));
  cr_instance_summary summary{ sizeof summary };
  if (!coordinates ||
    !report.Check(cr_atlas_deform(this->Get(), weights.data(), weights.size(),
      coordinates->GetPointer(0), folded->GetPointer(0), &summary, report.Quiet())) ||
    (densityWeights != this->DensityWeights && !this->MixDensity(densityWeights, report)))
  {
    return nullptr;
  }
  auto instance = vtkSmartPointer<vtkUnstructuredGrid>::New();
  instance->ShallowCopy(this->Plain);
  vtkNew<vtkPoints> points;
  points->SetData(coordinates);
  instance->SetPoints(points);
  instance->GetCellData()->AddArray(folded);

  this->FoldedCount = summary.folded_cells;
  const double flags[2] = { this->FoldedCount == mesh.cell_count ? 1.0 : 0,
    this->FoldedCount > 0 ? 1.0 : 0 };
  double ranges[8];
  std::copy_n(summary.distances, 2, std::copy_n(summary.bounds, 6, ranges));
  TellRanges(folded, flags);
  TellRanges(coordinates, ranges);
  AddFieldCount(instance, FoldedCountName, this->FoldedCount);
  AddFieldValues(instance, "Weights", weights);
  return instance;
}

}
