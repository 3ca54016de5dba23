/**
 * @class vtkCellRayMapper
 * @brief Draws a volume by integrating its field exactly along every ray.
 *
 * The input is any dataset with 3D cells, or a composite of them. The array is chosen as for other
 * volume mappers; with none, the mapper takes the first that it finds, or the constant 1. Of an
 * array with several components it takes what the vector mode of the colour transfer function says.
 * Rays end at opaque geometry, clipping planes cut through cells, and lengths are measured after
 * the volume's transform. While the window asks for an interactive rate, a slow frame has fewer
 * rays.
 */
#ifndef vtkCellRayMapper_h
#define vtkCellRayMapper_h

#include "vtkCellRayRenderingModule.h"

#include <vtkUnstructuredGridVolumeMapper.h>

#include <memory>
#include <string>

namespace cellray
{
class Frame;
class Report;
struct Sharing;
}

class VTKCELLRAYRENDERING_EXPORT vtkCellRayMapper : public vtkUnstructuredGridVolumeMapper
{
public:
  static vtkCellRayMapper* New();
  vtkTypeMacro(vtkCellRayMapper, vtkUnstructuredGridVolumeMapper);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  enum Modes
  {
    COMPOSITE = 0,  ///< the property's maps, at every point of a ray
    XRAY = 1,       ///< XRayColor, with the opacity 1 - exp(-scale x line integral)
    ISOSURFACE = 2, ///< at the property's isosurface values, or at the middle of the range
    MAXIMUM = 3     ///< the colour and the opacity of the largest value along a ray
  };

  ///@{
  vtkSetClampMacro(Mode, int, COMPOSITE, MAXIMUM);
  vtkGetMacro(Mode, int);
  ///@}

  enum Shadings
  {
    UNSHADED = 0,
    GOURAUD = 1, ///< lit where a ray enters and leaves each cell
    PHONG = 2    ///< lit all along the ray
  };

  ///@{
  /// For the composite mode. The default, UNSHADED, becomes PHONG if the property has Shade on.
  vtkSetClampMacro(Shading, int, UNSHADED, PHONG);
  vtkGetMacro(Shading, int);
  ///@}

  ///@{
  /// Of each isosurface. At the default, 1, they write depth.
  vtkSetClampMacro(IsosurfaceOpacity, double, 0, 1);
  vtkGetMacro(IsosurfaceOpacity, double);
  ///@}

  /// Lets the opacity map read another array than the colour map; no name ends that. `association`
  /// is vtkDataObject::POINT or CELL, and the component -1 is the magnitude.
  void SelectOpacityArray(const char* name, int association, int component);

  enum Backends
  {
    AUTOMATIC = 0, ///< OpenGL, unless that is software or cannot take the data
    CPU = 1,
    OPENGL = 2
  };

  ///@{
  vtkSetClampMacro(Backend, int, AUTOMATIC, OPENGL);
  vtkGetMacro(Backend, int);
  ///@}

  ///@{
  /// The scale of the X-ray mode. The default, 0, picks one from the data, and then counts a field
  /// that is largely negative from its lowest level.
  vtkSetMacro(AttenuationScale, double);
  vtkGetMacro(AttenuationScale, double);
  ///@}

  ///@{
  /// The default is white.
  vtkSetVector3Macro(XRayColor, double);
  vtkGetVector3Macro(XRayColor, double);
  ///@}

  ///@{
  /// How closely curved cells are followed, as a share of the field's range and of the cell's size.
  /// The default is 1e-3.
  vtkSetMacro(Tolerance, double);
  vtkGetMacro(Tolerance, double);
  ///@}

  ///@{
  /// For a BCC lattice: one of cr_reconstruction, from 0 (barycentric, the default) to 4.
  vtkSetClampMacro(Reconstruction, int, 0, 4);
  vtkGetMacro(Reconstruction, int);
  ///@}

  /// What the last frame took, as JSON. The manual lists its keys.
  const char* GetLastFrame() { return this->LastFrame.c_str(); }

  using Superclass::SetInputData;
  void SetInputData(vtkDataSet* input) override;

  using Superclass::GetBounds;
  double* GetBounds() VTK_SIZEHINT(6) override;

  void Render(vtkRenderer* renderer, vtkVolume* volume) override;
  void ReleaseGraphicsResources(vtkWindow* window) override;

  /// Whether the volume is being drawn once for each layer of translucent geometry. The mapper
  /// cannot take part in that, and must be called again afterwards.
  static bool IsBeingPeeled(vtkVolume* volume);

#ifndef __VTK_WRAP__
  /// For ParaView's representation: all MPI ranks then render together. It is borrowed, and null
  /// ends that.
  void Share(const cellray::Sharing* sharing)
  {
    this->Sharing = sharing;
  }
#endif

protected:
  vtkCellRayMapper();
  ~vtkCellRayMapper() override;

  int FillInputPortInformation(int port, vtkInformation* info) override;

private:
  vtkCellRayMapper(const vtkCellRayMapper&) = delete;
  void operator=(const vtkCellRayMapper&) = delete;

  void Paint(int mode, vtkRenderer* renderer, vtkVolume* volume, cellray::Frame& frame,
    cellray::Report& report);

  const cellray::Sharing* Sharing = nullptr;
  int Mode = COMPOSITE;
  int Shading = UNSHADED;
  double IsosurfaceOpacity = 1;
  std::string OpacityArray;
  int OpacityAssociation = 0;
  int OpacityComponent = -1;
  int Backend = AUTOMATIC;
  double AttenuationScale = 0;
  double XRayColor[3] = { 1, 1, 1 };
  double Tolerance = 1e-3;
  int Reconstruction = 0;
  std::string LastFrame = "{}";

  class vtkInternals;
  std::unique_ptr<vtkInternals> Internals;
};

#endif
