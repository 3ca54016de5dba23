// One VTK dataset as the core sees it.
#ifndef CellRayDataset_h
#define CellRayDataset_h

#include "CellRayArrays.h"

#include <vtkDataObject.h>

#include <string>

class vtkDataSet;

namespace cellray
{

/// Which array a user picked, and how it is to be read.
struct FieldChoice
{
  std::string Name;
  int Association = vtkDataObject::FIELD_ASSOCIATION_POINTS;
  int Component = CR_MAGNITUDE; ///< An array of one component keeps its sign.
  bool Hounsfield = false;

  bool operator==(const FieldChoice& other) const
  {
    return this->Name == other.Name && this->Association == other.Association &&
      this->Component == other.Component && this->Hounsfield == other.Hounsfield;
  }
};

class Dataset
{
public:
  /// Images become grids, and anything else a mesh. A piece of a larger one has global ids.
  explicit Dataset(vtkDataSet* data, bool isPiece = false);
  Dataset(const Dataset&) = delete;
  void operator=(const Dataset&) = delete;

  const cr_mesh* GetMesh() const { return this->IsGrid ? nullptr : &this->Mesh; }
  const cr_grid* GetGrid() const { return this->IsGrid ? &this->Grid : nullptr; }

  /// False where there is no such array. The other association is tried too, and a Bernstein
  /// companion takes the place of its means. A lattice gets its centres.
  bool FindField(const FieldChoice& choice, cr_field& field);

  /// Whether a companion was found whose means had been changed without it.
  bool HasStaleMeans() const { return this->StaleMeans; }

private:
  void ReadGrid();
  void ReadMesh();
  void ReadFaces(vtkUnstructuredGrid* cells);
  cr_hidden LendHiddenCells();

  vtkDataSet* Data;
  ArrayLender Lender;
  bool IsGrid = false;
  bool StaleMeans = false;
  cr_mesh Mesh{};
  cr_grid Grid{};
};

}

#endif
