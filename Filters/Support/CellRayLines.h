// The line cells of datasets as the core's lines, each with points of its own.
#ifndef CellRayLines_h
#define CellRayLines_h

#include <cellray/cylinders.h>

#include <vtkType.h>

#include <vector>

class vtkDataArray;
class vtkDataSet;

namespace cellray
{

class Lines
{
public:
  /// False if a cell names a point that does not exist.
  bool Add(vtkDataSet* data);

  /// Appends a value for each point of the lines that were added last. False if there is no array,
  /// or it has not this many components, or too few tuples.
  bool Gather(vtkDataArray* array, bool atCells, int components, std::vector<double>& values) const;

  /// An array that is empty is absent.
  cr_lines ForCore();

  /// Of the lines that were added last.
  const std::vector<vtkIdType>& GetCellIds() const { return this->CellIds; }

  std::vector<double> Radii, Tangents, Axes, Twists, Blends;
  vtkIdType OtherCells = 0;

private:
  void AddLine(vtkIdType cell, vtkIdType size, const vtkIdType* ids);

  std::vector<int64_t> Offsets{ 0 };
  std::vector<double> Points;
  std::vector<vtkIdType> PointIds, CellIds;
};

}

#endif
