/**
 * @class vtkCellRayRepresentation
 * @brief ParaView's representation "Exact Volume".
 *
 * It hands its input to vtkCellRayMapper untouched, and on the process that holds it. ParaView's
 * own volume representations make every cell linear first, and draw nothing without a colour array.
 */
#ifndef vtkCellRayRepresentation_h
#define vtkCellRayRepresentation_h

#include "vtkCellRayViewsModule.h"

#include <vtkNew.h>
#include <vtkPVDataRepresentation.h>
#include <vtkSmartPointer.h>

class vtkCellRayMapper;
class vtkColorTransferFunction;
class vtkVolume;

class VTKCELLRAYVIEWS_EXPORT vtkCellRayRepresentation : public vtkPVDataRepresentation
{
public:
  static vtkCellRayRepresentation* New();
  vtkTypeMacro(vtkCellRayRepresentation, vtkPVDataRepresentation);

  int ProcessViewRequest(
    vtkInformationRequestKey* request, vtkInformation* inInfo, vtkInformation* outInfo) override;
  void SetVisibility(bool visible) override;

  ///@{
  /// Forwarded to the volume and its property.
  void SetPosition(double x, double y, double z);
  void SetScale(double x, double y, double z);
  void SetOrientation(double x, double y, double z);
  void SetOrigin(double x, double y, double z);
  void SetUserTransform(const double matrix[16]);
  void SetLookupTable(vtkColorTransferFunction* colors);
  ///@}

  ///@{
  /// Forwarded to the mapper.
  void SetMode(int mode);
  void SetBackend(int backend);
  void SetAttenuationScale(double scale);
  void SetXRayColor(double red, double green, double blue);
  void SetTolerance(double tolerance);
  const char* GetLastFrame();
  ///@}

protected:
  vtkCellRayRepresentation();
  ~vtkCellRayRepresentation() override;

  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  bool AddToView(vtkView* view) override;
  bool RemoveFromView(vtkView* view) override;

private:
  vtkCellRayRepresentation(const vtkCellRayRepresentation&) = delete;
  void operator=(const vtkCellRayRepresentation&) = delete;

  void SelectArray();

  vtkNew<vtkCellRayMapper> Mapper;
  vtkSmartPointer<vtkVolume> Volume;
  vtkSmartPointer<vtkDataObject> Data;
};

#endif
