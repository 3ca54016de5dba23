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
#include <vtkTypeInt64Array.h>

#include <algorithm>
#include <numeric>

namespace cellray
{
namespace
{

// The values of the marking array. They are stored with users' data, and must never change.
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

void StoreStyle(const cr_style& style, vtkDataSet* data)
{
  const cr_contour& contour = style.contour;
  const double settings[SETTINGS] = { static_cast<double>(style.method),
    static_cast<double>(style.exclusion), style.spacing, static_cast<double>(contour.kind),
    contour.ratios[0], contour.ratios[1] };
  StoreNumbers(data, CylindersName, settings, SETTINGS, 1);
  if (contour.kind == CR_POLYGON)
  {
    StoreNumbers(data, ContourName, contour.corners[0], 2 * contour.corner_count, 2);
    StoreNumbers(data, EndContourName, contour.corners[1], 2 * contour.corner_count, 2);
  }
  if (*style.expression)
  {
    vtkNew<vtkStringArray> expression;
    expression->SetName(ExpressionName);
    expression->InsertNextValue(style.expression);
    data->GetFieldData()->AddArray(expression);
  }
}

// Keeps what the style points into.
struct StoredStyle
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
    this->Style = { { static_cast<cr_contour_kind>(static_cast<int>(settings[CONTOUR])),
                      { settings[RATIO], settings[END_RATIO] },
                      { this->Corners[0].data(), this->Corners[1].data() },
                      this->Corners[0].size() / 2 },
      text && text->GetNumberOfValues() ? text->GetValue(0).c_str() : "",
      static_cast<cr_cylinder_method>(static_cast<int>(settings[METHOD])), settings[EXCLUSION] != 0,
      settings[SPACING] };
    return true;
  }

  std::vector<double> Corners[2];
  cr_style Style{};
};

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

bool ChooseMatter(vtkDataSet* data, const Scene::Request& request, ArrayLender& lender,
  cr_cylinders& cylinders, Report& report)
{
  const std::string& name = request.Attenuation.Name;
  cylinders.attenuation = LendField(lender, FindArray(data, name), request.Attenuation);
  cylinders.emission = LendField(lender, FindArray(data, request.Emission.Name), request.Emission);
  const bool varies = !cr_array_is_uniform(&cylinders.attenuation.values);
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
  if (!cr_array_is_uniform(&cylinders.attenuation.values) ||
    !cr_array_is_uniform(&cylinders.emission.values))
  {
    return report.Fail("The attenuation and the emission must each be the same all over one set of "
                       "cylinders. For several kinds of matter, group several sets.");
  }
  if (varies)
  {
    report.Warn(("Cylinders are uniform matter, and '" + name +
      "' varies, so they are drawn with their array Attenuation.")
                  .c_str());
  }
  return true;
}

bool AddBlock(
  cr_scene* scene, vtkDataSet* data, const Scene::Request& request, Report& report, cr_report* core)
{
  StoredStyle stored;
  Lines lines;
  if (!stored.Load(data) || !lines.Add(data))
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
  std::vector<double> ids;
  if (*stored.Style.expression)
  {
    vtkDataArray* lineIds = data->GetCellData()->GetArray(LineIdName);
    if (!lineIds || lineIds->GetNumberOfTuples() < data->GetNumberOfCells())
    {
      return report.Fail("The cylinders have lost their array LineId, which Expression needs.");
    }
    for (const vtkIdType cell : lines.GetCellIds())
    {
      ids.push_back(lineIds->GetComponent(cell, 0));
    }
  }
  const cr_lines sections = lines.ForCore();
  cr_cylinders cylinders{ &sections, ids.empty() ? nullptr : ids.data(), stored.Style };
  ArrayLender lender;
  return ChooseMatter(data, request, lender, cylinders, report) &&
    report.Check(cr_scene_add_cylinders(scene, &cylinders, core));
}

}

void StoreCylinders(
  cr_lines& sections, const cr_style& style, double attenuation, vtkPolyData* data)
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
  StoreStyle(style, data);
}

bool HasCylinders(vtkDataObject* data)
{
  const auto blocks = vtkCompositeDataSet::GetDataSets(data);
  return std::any_of(blocks.begin(), blocks.end(), AreCylinders);
}

double CylinderMargin(vtkDataSet* data)
{
  StoredStyle stored;
  vtkDataArray* radii = AreCylinders(data) ? data->GetPointData()->GetArray(RadiusName) : nullptr;
  return radii && stored.Load(data)
    ? std::max(radii->GetFiniteRange(0)[1], 0.0) * cr_contour_find_radius(&stored.Style.contour)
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

bool CylinderBlocks::AddTo(
  cr_scene* scene, const Scene::Request& request, Report& report, double from, double to) const
{
  if (!this->Missing.empty())
  {
    return report.Fail(MissingArray(this->Missing).c_str());
  }
  const double share = (to - from) / std::max<double>(this->Blocks.size(), 1);
  for (vtkDataSet* block : this->Blocks)
  {
    if (!AddBlock(scene, block, request, report, report.For(from, from + share)))
    {
      return false;
    }
    from += share;
  }
  return true;
}

}
