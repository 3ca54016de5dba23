// The meshes that an atlas is made of, and their arrays.
#ifndef CellRaySubjects_h
#define CellRaySubjects_h

#include "CellRayAtlas.h"

#include <deque>

namespace cellray
{

class Subjects
{
public:
  /// A mesh, or every mesh of a composite.
  void Add(vtkDataObject* data);

  /// False, with an error, if any is an image. The core checks the rest.
  bool Lend(Report& report);

  /// A Bernstein field first, then active scalars, then other real scalars. No name: there is none.
  FieldChoice ChooseDensity() const;

  /// Finds the density on every mesh. They have been checked.
  bool FindDensity(FieldChoice choice, Density& density, std::vector<cr_field>& fields, Report&);

  /// The first mesh, with the arrays that all share: as they are where all agree, and otherwise
  /// the mean of real scalars and of Bernstein fields. The density's arrays are left to the caller.
  vtkSmartPointer<vtkUnstructuredGrid> MakeCommonMesh(const Density& density) const;

  const std::vector<cr_mesh>& GetMeshes() const { return this->Meshes; }
  const std::vector<std::string>& GetNames() const { return this->Names; }

private:
  std::string Label(size_t number) const;
  void Share(int association, const std::string& name, vtkDataSet* common) const;

  std::vector<vtkSmartPointer<vtkDataSet>> Data;
  std::vector<std::string> Names;
  std::deque<Dataset> Datasets;
  std::vector<cr_mesh> Meshes;
};

}

#endif
