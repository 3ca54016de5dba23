// The outputs of a registration, as VTK data.
#ifndef CellRayRegistered_h
#define CellRayRegistered_h

#include <cellray/registration.h>

#include <vtkDataObject.h>
#include <vtkSmartPointer.h>

class vtkImageData;
class vtkTable;

namespace cellray
{

/// An empty object of the type that `model` has once it has been turned.
vtkSmartPointer<vtkDataObject> NewMoved(vtkDataObject* model);

/// A dataset, or a tree of them, in the result's pose and with its numbers as field data. An image
/// keeps its voxels, and gets an origin and a direction matrix. An `instance`, which may be
/// null, takes the place of the model's only dataset.
vtkSmartPointer<vtkDataObject> Move(
  vtkDataObject* model, vtkDataObject* instance, const cr_registration& result);

/// Takes over the result's overlays, of this many views.
void AdoptOverlays(cr_registration& result, size_t views, vtkImageData* stack);

void Tabulate(const cr_registration& result, vtkTable* table);

}

#endif
