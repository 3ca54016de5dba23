#include "CellRayCommunicator.h"

#include "CellRayPieces.h"

#include <vtkAlgorithm.h>
#include <vtkCommunicator.h>
#include <vtkDataObject.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkMultiProcessController.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>

namespace cellray
{
namespace
{

using Pipeline = vtkStreamingDemandDrivenPipeline;

// MPI counts in ints.
constexpr size_t MostAtOnce = 1 << 22;
constexpr int Tag = 482901;

vtkMultiProcessController* AsController(void* context)
{
  return static_cast<vtkMultiProcessController*>(context);
}

template <typename Number, typename Call>
void InParts(Number* values, size_t count, Call call)
{
  for (size_t first = 0; first < count; first += MostAtOnce)
  {
    call(values + first, static_cast<vtkIdType>(std::min(count - first, MostAtOnce)));
  }
}

template <typename Number>
void Reduce(void* context, Number* values, size_t count, int operation)
{
  InParts(values, count,
    [&](Number* part, vtkIdType length)
    {
      const std::vector<Number> own(part, part + length);
      AsController(context)->AllReduce(own.data(), part, length, operation);
    });
}

void Combine(void* context, void* values, size_t count, cr_type type, cr_combination how)
{
  const int operation = how == CR_SUM ? vtkCommunicator::SUM_OP : vtkCommunicator::MAX_OP;
  type == CR_FLOAT32 ? Reduce(context, static_cast<float*>(values), count, operation)
                     : Reduce(context, static_cast<double*>(values), count, operation);
}

void Broadcast(void* context, void* bytes, size_t count, int from)
{
  InParts(static_cast<char*>(bytes), count,
    [&](char* part, vtkIdType length) { AsController(context)->Broadcast(part, length, from); });
}

void Swap(void* context, int partner, const void* sent, size_t sentBytes, void* received,
  size_t receivedBytes)
{
  vtkMultiProcessController* controller = AsController(context);
  const bool leads = controller->GetLocalProcessId() < partner;
  for (const bool sends : { leads, !leads })
  {
    InParts(static_cast<const char*>(sent), sends ? sentBytes : 0,
      [&](const char* part, vtkIdType length) { controller->Send(part, length, partner, Tag); });
    InParts(static_cast<char*>(received), sends ? 0 : receivedBytes,
      [&](char* part, vtkIdType length) { controller->Receive(part, length, partner, Tag); });
  }
}

bool IsDivided(vtkInformation* output)
{
  auto* controller = vtkMultiProcessController::GetGlobalController();
  return controller &&
    Pipeline::GetUpdateNumberOfPieces(output) == controller->GetNumberOfProcesses();
}

}

Communicator::Communicator(bool all)
{
  auto* controller = vtkMultiProcessController::GetGlobalController();
  if (all && controller && controller->GetNumberOfProcesses() > 1)
  {
    this->Controller = controller;
    this->Core = { sizeof this->Core, controller->GetLocalProcessId(),
      controller->GetNumberOfProcesses(), controller, &Combine, &Broadcast, &Swap };
  }
}

Communicator::Communicator(vtkInformation* output, Report& report)
  : Communicator(IsDivided(output))
{
  report.Silence(this->GetRank() > 0);
}

bool Communicator::Agree(bool succeeded, Report& report) const
{
  if (this->Largest(!succeeded) == 0)
  {
    return true;
  }
  // A cancellation has no message.
  const bool hasCause = !succeeded && !report.GetFailure().empty();
  const std::string rank = "On rank " + std::to_string(this->GetRank()) + ": ";
  const std::string cause =
    this->FirstText(hasCause ? (this->GetRank() ? rank : "") + report.GetFailure() : "");
  return succeeded && !cause.empty() && report.Fail(cause.c_str());
}

double Communicator::Sum(double value) const
{
  if (*this)
  {
    Combine(this->Controller, &value, 1, CR_FLOAT64, CR_SUM);
  }
  return value;
}

double Communicator::Largest(double value) const
{
  if (*this)
  {
    Combine(this->Controller, &value, 1, CR_FLOAT64, CR_LARGEST);
  }
  return value;
}

void Communicator::Least(float* values, size_t count) const
{
  Reduce(this->Controller, values, *this ? count : 0, vtkCommunicator::MIN_OP);
}

std::string Communicator::FirstText(std::string text) const
{
  const int size = this->GetSize();
  const int first =
    size - static_cast<int>(this->Largest(text.empty() ? 0 : size - this->GetRank()));
  if (*this && first < size)
  {
    size_t length = text.size();
    Broadcast(this->Controller, &length, sizeof length, first);
    text.resize(length);
    Broadcast(this->Controller, text.data(), length, first);
  }
  return text;
}

std::vector<Box> Communicator::Collect(const Box& box) const
{
  std::vector<Box> boxes(this->GetSize(), box);
  if (*this)
  {
    this->Controller->AllGather(box.data(), boxes[0].data(), 6);
  }
  return boxes;
}

vtkSmartPointer<vtkDataObject> Communicator::Gather(vtkDataObject* piece) const
{
  if (!*this)
  {
    return piece;
  }
  // Data that lies on rank 0 already is left as it is.
  const bool holds = piece && piece->GetNumberOfElements(vtkDataObject::POINT) > 0;
  if (this->Largest(holds ? this->GetRank() : 0) == 0)
  {
    return this->GetRank() == 0 ? piece : nullptr;
  }
  std::vector<vtkSmartPointer<vtkDataObject>> pieces;
  this->Controller->Gather(piece, pieces, 0);
  if (this->GetRank() > 0)
  {
    return nullptr;
  }
  // VTK sends an image's origin and spacing with six digits.
  pieces[0] = piece;
  return JoinPieces(pieces);
}

bool CheckPieces(vtkInformation* request, Report& report)
{
  return !request || Pipeline::GetUpdateNumberOfPieces(request) <= 1 || IsDivided(request) ||
    report.Fail("This filter cannot stream pieces. Ask for one piece without MPI, and for one a "
                "rank under it.");
}

std::optional<int> RunOnRankZero(vtkAlgorithm* filter, vtkInformationVector** inputs,
  const std::function<int(vtkInformationVector**)>& requestData)
{
  vtkInformation* first = inputs[0]->GetInformationObject(0);
  if (Report report(filter); !CheckPieces(first, report))
  {
    return 0;
  }
  const Communicator comm(first && IsDivided(first));
  if (!comm)
  {
    return std::nullopt;
  }
  std::vector<vtkNew<vtkInformationVector>> ports(filter->GetNumberOfInputPorts());
  std::vector<vtkInformationVector*> wholes;
  for (vtkInformationVector* port : ports)
  {
    vtkInformationVector* pieces = inputs[wholes.size()];
    for (int i = 0; i < pieces->GetNumberOfInformationObjects(); ++i)
    {
      vtkNew<vtkInformation> whole;
      whole->Copy(pieces->GetInformationObject(i));
      whole->Set(vtkDataObject::DATA_OBJECT(), comm.Gather(vtkDataObject::GetData(pieces, i)));
      whole->Set(Pipeline::UPDATE_NUMBER_OF_PIECES(), 1);
      port->Append(whole);
    }
    wholes.push_back(port);
  }
  return comm.Largest(comm.GetRank() == 0 && !requestData(wholes.data())) == 0;
}

void RequestImageGhosts(vtkInformation* input, int layers)
{
  if (input && vtkImageData::GetData(input) && Pipeline::GetUpdateNumberOfPieces(input) > 1)
  {
    input->Set(Pipeline::UPDATE_NUMBER_OF_GHOST_LEVELS(),
      std::max(Pipeline::GetUpdateGhostLevel(input), layers));
  }
}

}
