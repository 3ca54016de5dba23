/**
 * @class vtkCellRaySWCReader
 * @brief Reads a tree of vessels or neurites from an SWC file.
 *
 * The output has a point for each node, in the order of their ids, with the arrays `Radius`, `Type`
 * and `Id`. A polyline runs from each root or fork to the next fork or tip, and a root without a
 * child is a vertex.
 */
#ifndef vtkCellRaySWCReader_h
#define vtkCellRaySWCReader_h

#include "vtkCellRayFiltersModule.h"

#include <vtkPolyDataAlgorithm.h>

#include <string>

class VTKCELLRAYFILTERS_EXPORT vtkCellRaySWCReader : public vtkPolyDataAlgorithm
{
public:
  static vtkCellRaySWCReader* New();
  vtkTypeMacro(vtkCellRaySWCReader, vtkPolyDataAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  ///@{
  vtkSetStdStringFromCharMacro(FileName);
  vtkGetCharFromStdStringMacro(FileName);
  ///@}

protected:
  vtkCellRaySWCReader();
  ~vtkCellRaySWCReader() override = default;

  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  vtkCellRaySWCReader(const vtkCellRaySWCReader&) = delete;
  void operator=(const vtkCellRaySWCReader&) = delete;

  std::string FileName;
};

#endif
