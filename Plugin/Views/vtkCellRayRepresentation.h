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

#include <memory>
#include <set>
#include <string>

namespace cellray
{
class Volume;
struct Sharing;
}

class vtkCellRayMapper;
class vtkColorTransferFunction;
class vtkPVRenderView;
class vtkPiecewiseFunction;
class vtkPlane;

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
  void SetScalarOpacity(vtkPiecewiseFunction* opacities);
  void SetScalarOpacityUnitDistance(double distance);
  void SetAmbient(double ambient);
  void SetDiffuse(double diffuse);
  void SetSpecular(double specular);
  void SetSpecularPower(double power);
  void SetNumberOfIsovalues(int count);
  void SetIsovalue(int number, double value);
  ///@}

  ///@{
  /// As for ParaView's Volume. A component that the array lacks is the magnitude.
  void SetUseSeparateOpacityArray(bool use) { this->UseOpacityArray = use; }
  void SelectOpacityArray(int, int, int, int association, const char* name);
  void SelectOpacityArrayComponent(int component) { this->OpacityComponent = component; }
  ///@}

  ///@{
  /// Paths in the hierarchy of a composite input.
  void AddBlockSelector(const char* selector);
  void RemoveAllBlockSelectors();
  ///@}

  ///@{
  /// What lies on the side that the normal points to is cut away.
  void SetClip(bool clip);
  void SetClipOrigin(double x, double y, double z);
  void SetClipNormal(double x, double y, double z);
  ///@}

  ///@{
  /// Forwarded to the mapper.
  void SetMode(int mode);
  void SetShading(int shading);
  void SetOpacity(double opacity);
  void SetBackend(int backend);
  void SetAttenuationScale(double scale);
  void SetXRayColor(double red, double green, double blue);
  void SetReconstruction(int reconstruction);
  void SetTolerance(double tolerance);
  const char* GetLastFrame();
  ///@}

protected:
  vtkCellRayRepresentation();
  ~vtkCellRayRepresentation() override;

  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestUpdateExtent(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  bool AddToView(vtkView* view) override;
  bool RemoveFromView(vtkView* view) override;

private:
  vtkCellRayRepresentation(const vtkCellRayRepresentation&) = delete;
  void operator=(const vtkCellRayRepresentation&) = delete;

  void SelectArrays();
  void SelectMaps();
  void Share(vtkPVRenderView* view);

  vtkNew<vtkCellRayMapper> Mapper;
  vtkSmartPointer<cellray::Volume> Volume;
  vtkSmartPointer<vtkDataObject> Data;
  std::unique_ptr<cellray::Sharing> Sharing;
  const char* LastObstacle = nullptr;
  vtkNew<vtkPlane> ClipPlane;
  vtkSmartPointer<vtkColorTransferFunction> Colors;
  vtkSmartPointer<vtkPiecewiseFunction> Opacities;
  std::set<std::string> BlockSelectors{ "/" };
  std::string OpacityArray;
  int OpacityAssociation = 0;
  int OpacityComponent = 0;
  bool UseOpacityArray = false;
  int Mode = 0;
};

#endif
