#include "vtkCellRaySWCReader.h"

#include "CellRayArrays.h"
#include "CellRayCore.h"
#include "CellRayCylinderNames.h"

#include <cellray/cylinders.h>

#include <vtkCellArray.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkPolyData.h>
#include <vtkTypeInt64Array.h>
#include <vtksys/FStream.hxx>
#include <vtksys/SystemTools.hxx>

vtkStandardNewMacro(vtkCellRaySWCReader);

namespace
{

constexpr unsigned long MostBytes = 2000000000;

// Gives the obstacle, if there is one.
const char* ReadBytes(const std::string& path, std::vector<char>& bytes)
{
  vtksys::ifstream file(path.c_str(), std::ios::binary);
  if (!file || vtksys::SystemTools::FileIsDirectory(path))
  {
    return "the file cannot be opened.";
  }
  const unsigned long size = vtksys::SystemTools::FileLength(path);
  if (size > MostBytes)
  {
    return "the file is past the limit of 2 GB.";
  }
  bytes.resize(size);
  return file.read(bytes.data(), static_cast<std::streamsize>(size)) ? nullptr
                                                                     : "the file cannot be read.";
}

void Adopt(cr_swc& swc, vtkPolyData* output)
{
  using cellray::AdoptIntegers;
  vtkNew<vtkPoints> points;
  points->SetData(cellray::AdoptArray(swc.points, swc.node_count, 3, "Points"));
  output->SetPoints(points);
  vtkPointData* arrays = output->GetPointData();
  arrays->SetScalars(cellray::AdoptArray(swc.radii, swc.node_count, 1, cellray::RadiusName));
  arrays->AddArray(AdoptIntegers<vtkTypeInt64Array>(swc.types, swc.node_count, "Type"));
  arrays->AddArray(AdoptIntegers<vtkTypeInt64Array>(swc.ids, swc.node_count, "Id"));
  vtkNew<vtkCellArray> lines, vertices;
  const auto nodes =
    AdoptIntegers<vtkTypeInt64Array>(swc.nodes, swc.lines.offsets[swc.lines.count]);
  lines->SetData(AdoptIntegers<vtkTypeInt64Array>(swc.lines.offsets, swc.lines.count + 1), nodes);
  vertices->SetData(1, AdoptIntegers<vtkTypeInt64Array>(swc.lone, swc.lone_count));
  output->SetLines(lines);
  output->SetVerts(vertices);
}

}

vtkCellRaySWCReader::vtkCellRaySWCReader()
{
  this->SetNumberOfInputPorts(0);
}

void vtkCellRaySWCReader::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "FileName: " << this->FileName << "\n";
}

int vtkCellRaySWCReader::RequestData(
  vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  cellray::Report report(this);
  std::vector<char> bytes;
  const char* obstacle = ReadBytes(this->FileName, bytes);
  cr_report* core = report.For(0, 1);
  cr_swc swc{};
  const cr_status status =
    obstacle ? CR_BAD_INPUT : cr_swc_parse(bytes.data(), bytes.size(), &swc, core);
  if (status == CR_OK)
  {
    Adopt(swc, vtkPolyData::GetData(outputs));
  }
  else if (status != CR_CANCELLED)
  {
    report.Fail(("In '" + this->FileName + "', " + (obstacle ? obstacle : core->message)).c_str());
  }
  cr_swc_release(&swc);
  return status == CR_OK;
}
