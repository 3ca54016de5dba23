#include "vtkCellRayGeneralizedCylinders.h"

#include "CellRayCommunicator.h"
#include "CellRayCylinders.h"
#include "CellRayLines.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkCompositeDataSet.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkPolyData.h>
#include <vtkTypeInt32Array.h>
#include <vtksys/SystemTools.hxx>

#include <algorithm>
#include <cmath>

vtkStandardNewMacro(vtkCellRayGeneralizedCylinders);

namespace
{

// Empty where no array looks like one. An array called just that comes first.
std::string GuessRadius(vtkDataSet* block)
{
  for (const bool wholeName : { true, false })
  {
    for (const int association : { vtkDataObject::POINT, vtkDataObject::CELL })
    {
      vtkDataSetAttributes* arrays = block->GetAttributes(association);
      for (int i = 0; i < arrays->GetNumberOfArrays(); ++i)
      {
        vtkDataArray* array = arrays->GetArray(i);
        const char* name = array ? array->GetName() : nullptr;
        if (!name || array->GetNumberOfComponents() != 1)
        {
          continue;
        }
        const std::string lower = vtksys::SystemTools::LowerCase(name);
        if (wholeName ? lower == "radius" || lower == "r" : lower.find("radius") != lower.npos)
        {
          return name;
        }
      }
    }
  }
  return "";
}

struct Reading
{
  vtkCellRayArraySelection Radius; ///< With no name: none, or a guess.
  bool GuessesRadius;
  std::string Tangents; ///< With no name: none.
};

bool ReadLines(
  vtkDataObject* input, const Reading& reading, cellray::Lines& lines, cellray::Report& report)
{
  for (vtkDataSet* block : vtkCompositeDataSet::GetDataSets(input))
  {
    if (!lines.Add(block))
    {
      return report.Fail("A line names a point that does not exist.");
    }
    const std::string name = reading.GuessesRadius ? GuessRadius(block) : reading.Radius.Name;
    vtkDataArray* atPoints = block->GetPointData()->GetArray(name.c_str());
    vtkDataArray* atCells = block->GetCellData()->GetArray(name.c_str());
    const bool useCells =
      !atPoints || (atCells && reading.Radius.Association == vtkDataObject::CELL);
    if (!name.empty() && !lines.Gather(useCells ? atCells : atPoints, useCells, 1, lines.Radii))
    {
      return report.Fail(
        ("Radius: there is no point or cell array of one component named '" + name + "'.").c_str());
    }
    vtkDataArray* tangents = block->GetPointData()->GetArray(reading.Tangents.c_str());
    if (!reading.Tangents.empty() && !lines.Gather(tangents, false, 3, lines.Tangents))
    {
      return report.Fail(
        ("Tangents: there is no point array of three components named '" + reading.Tangents + "'.")
          .c_str());
    }
  }
  const cr_lines all = lines.ForCore();
  if (all.count == 0)
  {
    return report.Fail("The input has no lines. It needs centre lines, as polylines.");
  }
  return lines.Radii.empty() || lines.Radii.size() == static_cast<size_t>(all.offsets[all.count]) ||
    report.Fail("Only some of the blocks have an array of radii. Set RadiusRange instead.");
}

void AdoptTubes(cr_tubes& tubes, vtkPolyData* output)
{
  using cellray::AdoptIntegers;
  vtkNew<vtkPoints> points;
  points->SetData(cellray::AdoptArray(tubes.points, tubes.point_count, 3, "Points"));
  output->SetPoints(points);
  vtkNew<vtkCellArray> faces;
  faces->SetData(AdoptIntegers<vtkTypeInt32Array>(tubes.offsets, tubes.face_count + 1),
    AdoptIntegers<vtkTypeInt32Array>(tubes.corners, tubes.corner_count));
  output->SetPolys(faces);
  output->GetCellData()->AddArray(
    AdoptIntegers<vtkTypeInt32Array>(tubes.lines, tubes.face_count, cellray::LineIdName));
}

void WarnOfSkipped(size_t lines, vtkIdType otherCells, cellray::Report& report)
{
  if (lines > 0 || otherCells > 0)
  {
    report.Warn(("Skipped " + std::to_string(otherCells) + " cells that are not lines, and " +
      std::to_string(lines) + " lines without a length.")
                  .c_str());
  }
}

}

vtkCellRayGeneralizedCylinders::vtkCellRayGeneralizedCylinders()
{
  this->SetNumberOfOutputPorts(2);
}

void vtkCellRayGeneralizedCylinders::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Curve: " << this->Curve << "\n";
  os << indent << "Radius: " << this->Radius.Name << "\n";
  os << indent << "RadiusRange: " << this->RadiusRange[0] << " " << this->RadiusRange[1] << "\n";
  os << indent << "Contour: " << this->Contour << "\n";
  os << indent << "Expression: " << this->Expression << "\n";
  os << indent << "Method: " << this->Method << "\n";
}

void vtkCellRayGeneralizedCylinders::RemoveAllContourPoints()
{
  this->ContourPoints.clear();
  this->Modified();
}

void vtkCellRayGeneralizedCylinders::AddContourPoint(double x, double y)
{
  this->ContourPoints.insert(this->ContourPoints.end(), { x, y });
  this->Modified();
}

void vtkCellRayGeneralizedCylinders::RemoveAllEndContourPoints()
{
  this->EndContourPoints.clear();
  this->Modified();
}

void vtkCellRayGeneralizedCylinders::AddEndContourPoint(double x, double y)
{
  this->EndContourPoints.insert(this->EndContourPoints.end(), { x, y });
  this->Modified();
}

int vtkCellRayGeneralizedCylinders::FillInputPortInformation(int, vtkInformation* info)
{
  cellray::AcceptAnyData(info);
  return 1;
}

int vtkCellRayGeneralizedCylinders::RequestData(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  if (const auto result = cellray::RunOnRankZero(this, inputs,
        [&](vtkInformationVector** wholes) { return this->RequestData(nullptr, wholes, outputs); }))
  {
    return *result;
  }
  cellray::Report report(this);
  const std::vector<double>& endPoints =
    this->EndContourPoints.empty() ? this->ContourPoints : this->EndContourPoints;
  if (this->Contour == POLYGON && endPoints.size() != this->ContourPoints.size())
  {
    return report.Fail("EndContourPoints must be empty, or hold as many corners as ContourPoints.");
  }
  if (!std::isfinite(this->Attenuation))
  {
    return report.Fail("Attenuation must be finite.");
  }
  if (this->RadiusScale == 0) // the core would take that for its default
  {
    return report.Fail("RadiusScale must be positive and finite, not 0.");
  }
  cr_lines sections{};
  const cr_cylinders cylinders{ sizeof cylinders, &sections,
    { static_cast<cr_contour_kind>(this->Contour),
      { this->EllipseRatio,
        this->EndEllipseRatio == 0 ? this->EllipseRatio : this->EndEllipseRatio },
      { this->ContourPoints.data(), endPoints.data() }, this->ContourPoints.size() / 2 },
    this->Expression.c_str(), nullptr, static_cast<cr_cylinder_method>(this->Method),
    !this->Exclusion, false, this->DropletSpacing };
  cr_sweep sweep{ sizeof sweep, static_cast<cr_curve>(this->Curve), {},
    { this->RadiusRange[0], this->RadiusRange[1] }, this->RadiusScale,
    this->RadiusInterpolation == PARAMETER, this->ContourAngle, this->Twist, this->SectionLength };
  std::copy_n(this->StartTangent, 3, sweep.end_tangents[0]);
  std::copy_n(this->EndTangent, 3, sweep.end_tangents[1]);

  const std::string& radius = this->Radius.Name;
  const bool automatic = radius.empty() || radius == "Automatic";
  const Reading reading{ automatic || radius == "None" ? vtkCellRayArraySelection{} : this->Radius,
    automatic && this->RadiusRange[0] == 0 && this->RadiusRange[1] == 0,
    this->Curve == HERMITE && this->Tangents.Name != "None" ? this->Tangents.Name : "" };
  cellray::Lines centres;
  if (!ReadLines(vtkDataObject::GetData(inputs[0]), reading, centres, report))
  {
    return 0;
  }
  const cr_lines lines = centres.ForCore();
  cr_tubes tubes{};
  const bool made = report.Check(cr_sections_cut(
                      &lines, &sweep, &cylinders.contour, &sections, report.For(0, 0.5))) &&
    report.Check(cr_cylinders_check(&cylinders, report.Quiet())) &&
    report.Check(cr_tubes_build(&sections, &cylinders.contour, &tubes, report.For(0.5, 1)));
  if (made)
  {
    WarnOfSkipped(lines.count - tubes.tube_count, centres.OtherCells, report);
    cellray::StoreCylinders(
      sections, cylinders, this->Attenuation, vtkPolyData::GetData(outputs, 0));
    AdoptTubes(tubes, vtkPolyData::GetData(outputs, 1));
  }
  cr_lines_release(&sections);
  return made;
}
