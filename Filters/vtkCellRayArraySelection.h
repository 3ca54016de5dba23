/**
 * @file
 * An array that a filter's user has picked.
 *
 * CellRay's filters do not use SetInputArrayToProcess. ParaView answers that call by converting a
 * cell array to the points when the association does not match, which would turn a Bernstein field
 * into a linear one in silence.
 */
#ifndef vtkCellRayArraySelection_h
#define vtkCellRayArraySelection_h

#include <vtkDataObject.h>

#include <string>

struct vtkCellRayArraySelection
{
  std::string Name;
  int Association = vtkDataObject::FIELD_ASSOCIATION_POINTS;

  /// Marks `owner` as modified if this is a change.
  void Set(vtkObject* owner, int association, const char* name)
  {
    const std::string newName = name ? name : "";
    if (this->Name != newName || this->Association != association)
    {
      this->Name = newName;
      this->Association = association;
      owner->Modified();
    }
  }
};

#endif
