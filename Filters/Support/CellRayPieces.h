// Putting the pieces that ranks hold of one data object together again.
#ifndef CellRayPieces_h
#define CellRayPieces_h

#include <vtkDataObject.h>
#include <vtkSmartPointer.h>

#include <vector>

namespace cellray
{

/// Some may be null or empty. A composite is joined block by block, and ghost cells are dropped.
vtkSmartPointer<vtkDataObject> JoinPieces(
  const std::vector<vtkSmartPointer<vtkDataObject>>& pieces);

}

#endif
