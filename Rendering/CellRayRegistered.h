// The outputs of a registration, as VTK data.
#ifndef CellRayRegistered_h
#define CellRayRegistered_h

#include "CellRayCore.h"

#include <Inverse/Registration/registration.h>

#include <vtkDataObject.h>
#include <vtkSmartPointer.h>

#include <vector>

class vtkImageData;
class vtkTable;

namespace cellray
{

/// An empty object of the type that `model` has once it has been turned.
vtkSmartPointer<vtkDataObject> NewMoved(vtkDataObject* model);

/// A dataset, or a tree of them, in the result's pose and with its figures as field data. An image
/// keeps its voxels, and gets an origin and a direction matrix. An `instance`, which may be
/// null, takes the place of the model's only dataset.
vtkSmartPointer<vtkDataObject> Move(
  vtkDataObject* model, vtkDataObject* instance, const cr_registration& result);

/// Gives `stack` room for the overlays. False, with an error, if there is no memory for them.
bool PrepareOverlays(const std::vector<cr_target>& targets, vtkImageData* stack,
  cr_overlays& overlays, Report& report);

void Tabulate(const cr_registration& result, vtkTable* table);

}

#endif
