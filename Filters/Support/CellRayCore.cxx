#include "CellRayCore.h"

#include "CellRayCylinders.h"

#include <vtkAlgorithm.h>
#include <vtkBoundingBox.h>
#include <vtkCompositeDataSet.h>
#include <vtkDataSet.h>
#include <vtkDataSetAttributes.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>

namespace cellray
{

Report::Report(vtkAlgorithm* algorithm)
  : Algorithm(algorithm)
{
  this->Core.context = this;
}

cr_report* Report::For(double from, double to)
{
  this->From = from;
  this->To = to;
  this->Core.progress = &Report::Progress;
  return &this->Core;
}

cr_report* Report::Quiet()
{
  this->Core.progress = nullptr;
  return &this->Core;
}

bool Report::Progress(void* context, double fraction)
{
  auto* self = static_cast<Report*>(context);
  self->Algorithm->UpdateProgress(self->From + fraction * (self->To - self->From));
  return self->Algorithm->GetAbortExecute() == 0;
}

bool Report::Check(cr_status status)
{
  return status == CR_OK || (status != CR_CANCELLED && this->Fail(this->Core.message));
}

bool Report::Fail(const char* message)
{
  this->Failure = message;
  if (!this->Silent)
  {
    vtkErrorWithObjectMacro(this->Algorithm, << message);
  }
  return false;
}

void Report::Warn(const char* message)
{
  if (!this->Silent)
  {
    vtkWarningWithObjectMacro(this->Algorithm, << message);
  }
}

void AcceptAnyData(vtkInformation* port)
{
  port->Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkDataSet");
  port->Append(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkCompositeDataSet");
}

void AddBounds(vtkDataObject* data, vtkBoundingBox& box)
{
  for (vtkDataSet* block : vtkCompositeDataSet::GetDataSets(data))
  {
    if (block->GetNumberOfPoints() > 0)
    {
      vtkBoundingBox own(block->GetBounds());
      own.Inflate(CylinderMargin(block));
      box.AddBox(own);
    }
  }
}

void AddOwnBounds(vtkDataObject* data, vtkBoundingBox& box)
{
  vtkImageData* image = OnlyImage(data);
  vtkUnsignedCharArray* ghosts = image ? image->GetCellGhostArray() : nullptr;
  if (!ghosts)
  {
    AddBounds(data, box);
    return;
  }
  // The own cells are a box, from the first of them to the last.
  const auto isOwn = [](unsigned char flags)
  { return !(flags & vtkDataSetAttributes::DUPLICATECELL); };
  const auto* first = std::find_if(ghosts->Begin(), ghosts->End(), isOwn);
  const auto* end = std::find_if(
    std::make_reverse_iterator(ghosts->End()), std::make_reverse_iterator(ghosts->Begin()), isOwn)
                      .base();
  for (const auto* cell : { first, end - 1 })
  {
    if (double bounds[6]; first < end)
    {
      image->GetCellBounds(cell - ghosts->Begin(), bounds);
      box.AddBounds(bounds);
    }
  }
}

vtkImageData* OnlyImage(vtkDataObject* data)
{
  const auto blocks = vtkCompositeDataSet::GetDataSets(data);
  return blocks.size() == 1 ? vtkImageData::SafeDownCast(blocks[0]) : nullptr;
}

void RequestWholeExtent(vtkInformation* input)
{
  using Keys = vtkStreamingDemandDrivenPipeline;
  if (input && input->Has(Keys::WHOLE_EXTENT()))
  {
    input->Set(Keys::UPDATE_EXTENT(), input->Get(Keys::WHOLE_EXTENT()), 6);
  }
  else if (input)
  {
    // Or the output's extent would pass through a group, and crop the images in it.
    input->Remove(Keys::UPDATE_EXTENT());
  }
}

}
