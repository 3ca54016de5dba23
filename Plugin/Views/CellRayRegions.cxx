#include "CellRayRegions.h"

#include <cellray/data.h>

#include <vtkBoundingBox.h>
#include <vtkCompositeDataSet.h>
#include <vtkMath.h>
#include <vtkOrderedCompositingHelper.h>
#include <vtkPVRenderView.h>
#include <vtkPVRenderViewDataDeliveryManager.h>
#include <vtkPoints.h>
#include <vtkPolyData.h>

#include <algorithm>
#include <cmath>

namespace cellray
{
namespace
{

constexpr double SamplesARank = 4096;

double SizeOf(const Box& b)
{
  return b[0] < b[1] ? (b[1] - b[0]) * (b[3] - b[2]) * (b[5] - b[4]) : 0;
}

bool FillABox(const std::vector<Box>& boxes)
{
  vtkBoundingBox all;
  double sum = 0;
  for (const Box& box : boxes)
  {
    all.AddBounds(box.data());
    sum += SizeOf(box);
  }
  Box whole;
  all.GetBounds(whole.data());
  return std::abs(sum - SizeOf(whole)) <= 1e-6 * SizeOf(whole);
}

// ParaView would copy every point, and abort at one that is not finite.
vtkSmartPointer<vtkPolyData> SamplePoints(vtkDataObject* data, const Communicator& comm)
{
  const double total =
    comm.Sum(static_cast<double>(data->GetNumberOfElements(vtkDataObject::POINT)));
  const auto stride = static_cast<vtkIdType>(total / (SamplesARank * comm.GetSize())) | 1;
  vtkNew<vtkPoints> points;
  for (vtkDataSet* block : vtkCompositeDataSet::GetDataSets(data))
  {
    for (vtkIdType id = 0; id < block->GetNumberOfPoints(); id += stride)
    {
      if (const double* point = block->GetPoint(id); vtkMath::Norm(point) < CR_MAX_COORDINATE)
      {
        points->InsertNextPoint(point);
      }
    }
  }
  auto samples = vtkSmartPointer<vtkPolyData>::New();
  samples->SetPoints(points);
  return samples;
}

}

Box OwnBounds(vtkDataObject* data)
{
  vtkBoundingBox box;
  Box bounds;
  AddOwnBounds(data, box);
  box.GetBounds(bounds.data());
  return bounds;
}

void AskForRegions(
  vtkInformation* request, vtkPVDataRepresentation* representation, vtkDataObject* data)
{
  const Communicator comm(true);
  const Box own = OwnBounds(data);
  // The blocks of an image are regions as they are, and then nothing need move.
  const bool tiles = !comm ||
    (comm.Largest(SizeOf(own) > 0 && !OnlyImage(data)) == 0 && FillABox(comm.Collect(own)));
  vtkPVRenderView::SetOrderedCompositingConfiguration(
    request, representation, tiles ? vtkPVRenderView::USE_BOUNDS_FOR_REDISTRIBUTION : 0);
  // A client must deliver this port too.
  constexpr int port = 1;
  vtkPVRenderView::SetPiece(request, representation,
    tiles ? vtkSmartPointer<vtkPolyData>::New() : SamplePoints(data, comm), 0, port);
  vtkPVRenderView::SetOrderedCompositingConfiguration(request, representation,
    tiles ? 0 : vtkPVRenderView::USE_DATA_FOR_LOAD_BALANCING, nullptr, port);
}

const char* ReadRegions(vtkPVRenderView* view, vtkDataObject* data, Sharing& sharing)
{
  const Communicator comm(true);
  vtkBoundingBox whole;
  for (const Box& own : comm.Collect(OwnBounds(data)))
  {
    whole.AddBounds(own.data());
  }
  whole.GetBounds(sharing.Bounds.data());
  const std::vector<vtkBoundingBox> cuts =
    vtkPVRenderViewDataDeliveryManager::SafeDownCast(view->GetDeliveryManager())->GetCuts();
  if (view->InTileDisplayMode() || view->InCaveDisplayMode() ||
    cuts.size() != static_cast<size_t>(comm.GetSize()))
  {
    return "Under MPI, Exact Volume cannot draw on a tiled display or in a cave.";
  }
  sharing.Regions.resize(cuts.size());
  for (size_t rank = 0; rank < cuts.size(); ++rank)
  {
    cuts[rank].GetBounds(sharing.Regions[rank].data());
  }
  if (!FillABox(sharing.Regions))
  {
    return "Under MPI, the images in one view must be cut at the same places. Hide one of them.";
  }
  sharing.FindFrontRank = [cuts](vtkCamera* camera)
  {
    vtkNew<vtkOrderedCompositingHelper> helper;
    helper->SetBoundingBoxes(cuts);
    return helper->ComputeSortOrder(camera).front();
  };
  return nullptr;
}

}
