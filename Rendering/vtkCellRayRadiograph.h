/**
 * @class vtkCellRayRadiograph
 * @brief Simulates X-ray images of a dataset, with exact line integrals.
 *
 * The input is any dataset with 3D cells, or a composite of them. The output is an image of
 * nx x ny x views points, with the arrays `LineIntegral`, `Transmission`, `PathLength` and, with an
 * emission or a spectrum, `Intensity`; and the geometry in the field array `ProjectionMatrices`.
 * The input is prepared once; a change of the geometry, or of a factor, reuses that.
 *
 * The beam runs along Direction through Isocenter; right = Direction x ViewUp, and
 * up = right x Direction.
 */
#ifndef vtkCellRayRadiograph_h
#define vtkCellRayRadiograph_h

#include "vtkCellRayArraySelection.h"
#include "vtkCellRayRenderingModule.h"

#include <vtkImageAlgorithm.h>

#include <memory>
#include <vector>

class VTKCELLRAYRENDERING_EXPORT vtkCellRayRadiograph : public vtkImageAlgorithm
{
public:
  static vtkCellRayRadiograph* New();
  vtkTypeMacro(vtkCellRayRadiograph, vtkImageAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  /// A point or cell array, per unit length. The default is the active scalars, else the first
  /// array, else the constant 1. The first three arguments are ignored.
  void SelectAttenuation(int, int, int, int association, const char* name)
  {
    this->Attenuation.Set(this, association, name);
  }

  enum Components
  {
    ALL_COMPONENTS = -2,
    MAGNITUDE = -1
  };

  ///@{
  /// One component from 0, the magnitude, or all components as energy bands (the default).
  vtkSetMacro(Component, int);
  vtkGetMacro(Component, int);
  ///@}

  ///@{
  /// A factor on the attenuation. The default is 1.
  vtkSetMacro(AttenuationScale, double);
  vtkGetMacro(AttenuationScale, double);
  ///@}

  enum UnitKinds
  {
    ATTENUATION = 0,
    HOUNSFIELD = 1 ///< WaterAttenuation x (1 + value / 1000); samples below -1000 are air
  };

  ///@{
  vtkSetClampMacro(Units, int, ATTENUATION, HOUNSFIELD);
  vtkGetMacro(Units, int);
  ///@}

  ///@{
  /// The default is 0.02, which is water's for each millimetre at about 60 keV.
  vtkSetMacro(WaterAttenuation, double);
  vtkGetMacro(WaterAttenuation, double);
  ///@}

  /// An optional emissivity e, with dI/ds = e - mu I. No name, or "None", stands for none.
  void SelectEmission(int, int, int, int association, const char* name)
  {
    this->Emission.Set(this, association, name);
  }

  ///@{
  /// The intensity where a ray starts. The default is 1.
  vtkSetMacro(Backlight, double);
  vtkGetMacro(Backlight, double);
  ///@}

  ///@{
  /// An optional weight for each band, by which `Intensity` is summed.
  void SetNumberOfSpectrumValues(int count);
  void SetSpectrumValue(int index, double value);
  ///@}

  enum Projections
  {
    CONE = 0,
    PARALLEL = 1,
    PUSHBROOM = 2, ///< a fan for each row, its source moving along up with the row
    PINHOLE = 3    ///< the cone's rays, travelled towards its apex
  };

  ///@{
  vtkSetMacro(Projection, int);
  vtkGetMacro(Projection, int);
  ///@}

  ///@{
  /// The defaults are VTK_DOUBLE_MAX, which stands for the input's centre, (0, 0, -1) and (0, 1,
  /// 0).
  vtkSetVector3Macro(Isocenter, double);
  vtkGetVector3Macro(Isocenter, double);
  vtkSetVector3Macro(Direction, double);
  vtkGetVector3Macro(Direction, double);
  vtkSetVector3Macro(ViewUp, double);
  vtkGetVector3Macro(ViewUp, double);
  ///@}

  ///@{
  /// The default, 0, picks a value that shows all of the input.
  vtkSetMacro(SourceToIsocenter, double);
  vtkGetMacro(SourceToIsocenter, double);
  vtkSetMacro(SourceToDetector, double);
  vtkGetMacro(SourceToDetector, double);
  vtkSetVector2Macro(DetectorSize, double);
  vtkGetVector2Macro(DetectorSize, double);
  ///@}

  ///@{
  /// The default is 512 x 512.
  vtkSetVector2Macro(Resolution, int);
  vtkGetVector2Macro(Resolution, int);
  ///@}

  ///@{
  /// An orbit in degrees, right-handed about ViewUp through Isocenter. The defaults are 1 and 10.
  vtkSetMacro(NumberOfViews, int);
  vtkGetMacro(NumberOfViews, int);
  vtkSetMacro(AngleStep, double);
  vtkGetMacro(AngleStep, double);
  ///@}

  ///@{
  /// Twelve numbers a view, by rows: (i w, j w, w) = P (x, y, z, 1). They replace the geometry
  /// above. With the pushbroom projection the second row gives j itself.
  void SetNumberOfProjectionMatrixValues(int count);
  void SetProjectionMatrixValue(int index, double value);
  ///@}

  enum Backends
  {
    CPU = 1,
    OPENGL = 2 ///< in a window that never shows; not for PUSHBROOM
  };

  ///@{
  vtkSetClampMacro(Backend, int, CPU, OPENGL);
  vtkGetMacro(Backend, int);
  ///@}

  /// What the last update took, as JSON. The manual lists its keys.
  const char* GetLastFrame() { return this->LastFrame.c_str(); }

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

protected:
  vtkCellRayRadiograph();
  ~vtkCellRayRadiograph() override;

  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestInformation(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestUpdateExtent(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  vtkCellRayRadiograph(const vtkCellRayRadiograph&) = delete;
  void operator=(const vtkCellRayRadiograph&) = delete;

  vtkCellRayArraySelection Attenuation;
  int Component = ALL_COMPONENTS;
  double AttenuationScale = 1;
  int Units = ATTENUATION;
  double WaterAttenuation = 0.02;
  vtkCellRayArraySelection Emission;
  double Backlight = 1;
  std::vector<double> Spectrum;
  int Projection = CONE;
  double Isocenter[3] = { VTK_DOUBLE_MAX, VTK_DOUBLE_MAX, VTK_DOUBLE_MAX };
  double Direction[3] = { 0, 0, -1 };
  double ViewUp[3] = { 0, 1, 0 };
  double SourceToIsocenter = 0;
  double SourceToDetector = 0;
  double DetectorSize[2] = { 0, 0 };
  int Resolution[2] = { 512, 512 };
  int NumberOfViews = 1;
  double AngleStep = 10;
  std::vector<double> ProjectionMatrices;
  int Backend = CPU;
  double Tolerance = 1e-3;
  int Reconstruction = 0;
  std::string LastFrame = "{}";

  class vtkInternals;
  std::unique_ptr<vtkInternals> Internals;
};

#endif
