#include "CellRayCylinders.h"

#include "CellRayLines.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkCompositeDataSet.h>
#include <vtkDoubleArray.h>
#include <vtkIntArray.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkPolyData.h>
#include <vtkStringArray.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace cellray
{
namespace
{

// The places in the marking array, which is stored with users' data. So these, and the numbers of
// the core's methods and contours, must never change. { 0, 1, 0, 1, 0.5, 0.5 } is the exact method,
// with exclusion and no spacing of droplets, for an ellipse half as high as it is wide.
enum Settings
{
  METHOD,
  EXCLUSION,
  SPACING,
  CONTOUR,
  RATIO,
  END_RATIO,
  SETTINGS
};

void StoreNumbers(
  vtkDataSet* data, const char* name, const double* values, size_t count, int components)
{
  vtkNew<vtkDoubleArray> array;
  array->SetName(name);
  array->SetNumberOfComponents(components);
  array->SetNumberOfValues(static_cast<vtkIdType>(count));
  std::copy_n(values, count, array->GetPointer(0));
  data->GetFieldData()->AddArray(array);
}

std::vector<double> LoadNumbers(vtkDataSet* data, const char* name)
{
  std::vector<double> values;
  vtkDataArray* array = data->GetFieldData()->GetArray(name);
  for (vtkIdType i = 0; array && i < array->GetNumberOfValues(); ++i)
  {
    values.push_back(array->GetVariantValue(i).ToDouble());
  }
  return values;
}

void StoreOptions(const cr_cylinders& options, vtkDataSet* data)
{
  const cr_contour& contour = options.contour;
  const double settings[SETTINGS] = { static_cast<double>(options.method),
    static_cast<double>(!options.no_exclusion), options.spacing, static_cast<double>(contour.kind),
    contour.ratios[0], contour.ratios[1] };
  StoreNumbers(data, CylindersName, settings, SETTINGS, 1);
  if (contour.kind == CR_POLYGON)
  {
    StoreNumbers(data, ContourName, contour.corners[0], 2 * contour.corner_count, 2);
    StoreNumbers(data, EndContourName, contour.corners[1], 2 * contour.corner_count, 2);
  }
  if (*options.expression)
  {
    vtkNew<vtkStringArray> expression;
    expression->SetName(ExpressionName);
    expression->InsertNextValue(options.expression);
    data->GetFieldData()->AddArray(expression);
  }
}

// Field data outlives the lines in filters such as Tube and Delaunay 3D.
bool AreCylinders(vtkDataSet* data)
{
  if (!data->GetFieldData() || !data->GetFieldData()->GetArray(CylindersName) ||
    data->GetNumberOfCells() == 0)
  {
    return false;
  }
  if (auto* poly = vtkPolyData::SafeDownCast(data))
  {
    return poly->GetNumberOfLines() > 0;
  }
  return data->GetCellType(0) == VTK_LINE || data->GetCellType(0) == VTK_POLY_LINE;
}

vtkDataArray* FindArray(vtkDataSet* data, const std::string& name)
{
  vtkDataArray* array = data->GetPointData()->GetArray(name.c_str());
  array = array ? array : data->GetCellData()->GetArray(name.c_str());
  return array && array->GetNumberOfTuples() > 0 ? array : nullptr;
}

bool AnyHas(const std::vector<vtkDataSet*>& blocks, const std::string& name)
{
  return std::any_of(
    blocks.begin(), blocks.end(), [&](vtkDataSet* block) { return FindArray(block, name); });
}

cr_field LendField(ArrayLender& lender, vtkDataArray* array, const FieldChoice& choice)
{
  const bool single = !array || array->GetNumberOfComponents() == 1;
  return { lender.Lend(array), CR_AT_CELLS, single ? 0 : choice.Component, choice.Hounsfield };
}

// By more than the rounding of floats.
bool Varies(vtkDataArray* array)
{
  for (int k = 0; array && array->GetNumberOfTuples() > 1 && k < array->GetNumberOfComponents();
       ++k)
  {
    double range[2];
    array->GetRange(range, k);
    if (!(std::abs(range[1] - range[0]) <= 1e-6 * std::min(std::abs(range[0]), std::abs(range[1]))))
    {
      return true;
    }
  }
  return false;
}

// The core refuses matter that is not uniform.
bool ChooseMatter(vtkDataSet* data, const Scene::Request& request, ArrayLender& lender,
  cr_cylinders& cylinders, Report& report)
{
  const std::string& name = request.Attenuation.Name;
  cylinders.attenuation = LendField(lender, FindArray(data, name), request.Attenuation);
  cylinders.emission = LendField(lender, FindArray(data, request.Emission.Name), request.Emission);
  const bool varies = Varies(FindArray(data, name));
  cylinders.has_own_units = varies || !cylinders.attenuation.values.data;
  if (cylinders.has_own_units)
  {
    FieldChoice own = request.Attenuation;
    own.Hounsfield = false;
    cylinders.attenuation = LendField(lender, FindArray(data, AttenuationName), own);
  }
  if (!cylinders.attenuation.values.data)
  {
    return report.Fail("The cylinders have lost their array Attenuation.");
  }
  if (varies && name != AttenuationName)
  {
    report.Warn(("Cylinders are uniform matter, and '" + name +
      "' varies, so they are drawn with their array Attenuation.")
                  .c_str());
  }
  return true;
}

}

// Keeps what the options point into.
struct StoredOptions
{
  bool Load(vtkDataSet* data)
  {
    const std::vector<double> settings = LoadNumbers(data, CylindersName);
    this->Corners[0] = LoadNumbers(data, ContourName);
    this->Corners[1] = LoadNumbers(data, EndContourName);
    if (settings.size() < SETTINGS || this->Corners[0].size() != this->Corners[1].size() ||
      !(settings[METHOD] >= CR_EXACT && settings[METHOD] <= CR_DROPLETS) ||
      !(settings[CONTOUR] >= CR_CIRCLE && settings[CONTOUR] <= CR_POLYGON))
    {
      return false;
    }
    auto* text =
      vtkStringArray::SafeDownCast(data->GetFieldData()->GetAbstractArray(ExpressionName));
    this->Expression = text && text->GetNumberOfValues() ? text->GetValue(0).c_str() : "";
    this->Options = { sizeof(cr_cylinders), nullptr,
      { static_cast<cr_contour_kind>(static_cast<int>(settings[CONTOUR])),
        { settings[RATIO], settings[END_RATIO] },
        { this->Corners[0].data(), this->Corners[1].data() }, this->Corners[0].size() / 2 },
      this->Expression.c_str(), nullptr,
      static_cast<cr_cylinder_method>(static_cast<int>(settings[METHOD])), settings[EXCLUSION] == 0,
      false, settings[SPACING] };
    return true;
  }

  std::vector<double> Corners[2];
  std::string Expression;
  cr_cylinders Options{};
};

struct CylinderBlocks::Storage : StoredOptions
{
  bool Read(vtkDataSet* data, const Scene::Request& request, Report& report);

  Lines Arrays;
  cr_lines Sections{};
  std::vector<double> Ids;
  ArrayLender Lender;
};

bool CylinderBlocks::Storage::Read(vtkDataSet* data, const Scene::Request& request, Report& report)
{
  Lines& lines = this->Arrays;
  if (!this->Load(data) || !lines.Add(data))
  {
    return report.Fail("The cylinders' cells or field data are damaged.");
  }
  if (lines.OtherCells > 0)
  {
    return report.Fail("The cylinders share a dataset with cells that are not lines. Combine them "
                       "with Group Datasets instead.");
  }
  // The core says which arrays it misses.
  vtkPointData* arrays = data->GetPointData();
  lines.Gather(arrays->GetArray(RadiusName), false, 1, lines.Radii);
  lines.Gather(arrays->GetArray(AxisName), false, 3, lines.Axes);
  lines.Gather(arrays->GetArray(TwistName), false, 1, lines.Twists);
  lines.Gather(arrays->GetArray(BlendName), false, 1, lines.Blends);
  if (!this->Expression.empty())
  {
    vtkDataArray* lineIds = data->GetCellData()->GetArray(LineIdName);
    if (!lineIds || lineIds->GetNumberOfTuples() < data->GetNumberOfCells())
    {
      return report.Fail("The cylinders have lost their array LineId, which Expression needs.");
    }
    for (const vtkIdType cell : lines.GetCellIds())
    {
      this->Ids.push_back(lineIds->GetComponent(cell, 0));
    }
  }
  this->Sections = lines.ForCore();
  this->Options.sections = &this->Sections;
  this->Options.ids = this->Ids.empty() ? nullptr : this->Ids.data();
  return ChooseMatter(data, request, this->Lender, this->Options, report);
}

void StoreCylinders(
  cr_lines& sections, const cr_cylinders& options, double attenuation, vtkPolyData* data)
{
  const vtkIdType count = sections.offsets[sections.count];
  const auto lineCount = static_cast<vtkIdType>(sections.count);
  vtkNew<vtkPoints> points;
  points->SetData(AdoptArray(sections.points, count, 3, "Points"));
  data->SetPoints(points);

  // VTK takes no line of fewer than two points, so those are left out. The others keep their ids.
  vtkNew<vtkCellArray> lines;
  vtkNew<vtkIntArray> lineIds;
  lineIds->SetName(LineIdName);
  lines->AllocateExact(lineCount, count);
  std::vector<vtkIdType> ids;
  for (vtkIdType line = 0; line < lineCount; ++line)
  {
    ids.resize(sections.offsets[line + 1] - sections.offsets[line]);
    std::iota(ids.begin(), ids.end(), sections.offsets[line]);
    if (ids.size() > 1)
    {
      lines->InsertNextCell(static_cast<vtkIdType>(ids.size()), ids.data());
      lineIds->InsertNextValue(static_cast<int>(line));
    }
  }
  data->SetLines(lines);
  data->GetCellData()->AddArray(lineIds);

  vtkPointData* arrays = data->GetPointData();
  vtkNew<vtkDoubleArray> attenuations;
  attenuations->SetName(AttenuationName);
  attenuations->SetNumberOfValues(count);
  attenuations->Fill(attenuation);
  arrays->SetScalars(attenuations);
  arrays->AddArray(AdoptArray(sections.radii, count, 1, RadiusName));
  if (sections.axes)
  {
    // Transform turns the active vectors with the points.
    arrays->SetVectors(AdoptArray(sections.axes, count, 3, AxisName));
    arrays->AddArray(AdoptArray(sections.twists, count, 1, TwistName));
    arrays->AddArray(AdoptArray(sections.blends, count, 1, BlendName));
  }
  StoreOptions(options, data);
}

bool HasCylinders(vtkDataObject* data)
{
  const auto blocks = vtkCompositeDataSet::GetDataSets(data);
  return std::any_of(blocks.begin(), blocks.end(), AreCylinders);
}

double CylinderMargin(vtkDataSet* data)
{
  StoredOptions stored;
  vtkDataArray* radii = AreCylinders(data) ? data->GetPointData()->GetArray(RadiusName) : nullptr;
  return radii && stored.Load(data)
    ? std::max(radii->GetFiniteRange(0)[1], 0.0) * cr_contour_find_radius(&stored.Options.contour)
    : 0;
}

CylinderBlocks::CylinderBlocks(std::vector<vtkDataSet*>& blocks, Scene::Request& request)
{
  const auto first = std::stable_partition(blocks.begin(), blocks.end(),
    [&](vtkDataSet* block) { return !request.TakesCylinders || !AreCylinders(block); });
  this->Blocks.assign(first, blocks.end());
  blocks.erase(first, blocks.end());
  if (this->Blocks.empty())
  {
    return;
  }
  std::string& name = request.Attenuation.Name;
  for (const std::string& wanted : { request.Emission.Name, name })
  {
    if (!wanted.empty() && !AnyHas(blocks, wanted) && !this->Have(wanted))
    {
      this->Missing = wanted;
    }
  }
  if (blocks.empty() && name.empty())
  {
    name = AttenuationName;
  }
  else if (!blocks.empty() && name == AttenuationName && !AnyHas(blocks, name))
  {
    name.clear();
  }
}

bool CylinderBlocks::Have(const std::string& array) const
{
  return AnyHas(this->Blocks, array);
}

bool CylinderBlocks::Describe(const Scene::Request& request, Report& report)
{
  this->Described.clear();
  this->Storages.clear();
  if (!this->Missing.empty())
  {
    return report.Fail(MissingArray(this->Missing).c_str());
  }
  for (vtkDataSet* block : this->Blocks)
  {
    Storage& storage = *this->Storages.emplace_back(std::make_shared<Storage>());
    if (!storage.Read(block, request, report))
    {
      return false;
    }
    this->Described.push_back(storage.Options);
  }
  return true;
}

}
