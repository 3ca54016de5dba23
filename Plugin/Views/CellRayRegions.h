// The regions by which ParaView orders the pictures of MPI ranks. ParaView only divides space: the
// mapper moves the cells, and keeps them whole. All ranks call each function.
#ifndef CellRayRegions_h
#define CellRayRegions_h

#include "CellRaySharing.h"

class vtkPVDataRepresentation;
class vtkPVRenderView;

namespace cellray
{

Box OwnBounds(vtkDataObject* data);

/// In REQUEST_UPDATE.
void AskForRegions(
  vtkInformation* request, vtkPVDataRepresentation* representation, vtkDataObject* data);

/// In REQUEST_RENDER. Returns why they cannot be drawn by, or null.
const char* ReadRegions(vtkPVRenderView* view, vtkDataObject* data, Sharing& sharing);

}

#endif
