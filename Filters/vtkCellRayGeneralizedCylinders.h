/**
 * @class vtkCellRayGeneralizedCylinders
 * @brief Sweeps a contour along centre lines, for vtkCellRayRadiograph and vtkCellRayMapper.
 *
 * The input is any dataset with lines, or a composite of them; the lines are numbered from 0. The
 * first output has a polyline for each, with a section between each two points, and the arrays
 * `Radius`, `Attenuation` and `LineId`. The second is a closed surface round each line, to look at.
 */
#ifndef vtkCellRayGeneralizedCylinders_h
#define vtkCellRayGeneralizedCylinders_h

#include "vtkCellRayArraySelection.h"
#include "vtkCellRayFiltersModule.h"

#include <vtkPolyDataAlgorithm.h>

#include <string>
#include <vector>

class VTKCELLRAYFILTERS_EXPORT vtkCellRayGeneralizedCylinders : public vtkPolyDataAlgorithm
{
public:
  static vtkCellRayGeneralizedCylinders* New();
  vtkTypeMacro(vtkCellRayGeneralizedCylinders, vtkPolyDataAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  enum Curves
  {
    POLYLINE = 0,
    SPLINE = 1, ///< cubics through the points
    HERMITE = 2 ///< likewise, with the tangents that are given
  };

  ///@{
  vtkSetClampMacro(Curve, int, POLYLINE, HERMITE);
  vtkGetMacro(Curve, int);
  ///@}

  /// For HERMITE, an optional point array: the derivative by a parameter that runs from 0 to 1
  /// between two points. No name, or "None", stands for none. The first three arguments are
  /// ignored.
  void SelectTangents(int, int, int, int association, const char* name)
  {
    this->Tangents.Set(this, association, name);
  }

  ///@{
  /// For HERMITE without an array, at the ends of every line. The default, zero, is as SPLINE.
  vtkSetVector3Macro(StartTangent, double);
  vtkGetVector3Macro(StartTangent, double);
  vtkSetVector3Macro(EndTangent, double);
  vtkGetVector3Macro(EndTangent, double);
  ///@}

  ///@{
  /// The longest arc of a section. The default, 0, cuts only as far as curves and twists need it.
  vtkSetMacro(SectionLength, double);
  vtkGetMacro(SectionLength, double);
  ///@}

  /// A point or cell array. No name, or "Automatic", takes RadiusRange if that is set, else an
  /// array with "radius" in its name, else a fiftieth of the lines' diagonal.
  void SelectRadius(int, int, int, int association, const char* name)
  {
    this->Radius.Set(this, association, name);
  }

  ///@{
  /// At the start and at the end of every line.
  vtkSetVector2Macro(RadiusRange, double);
  vtkGetVector2Macro(RadiusRange, double);
  ///@}

  ///@{
  /// A factor on the radius. The default is 1.
  vtkSetMacro(RadiusScale, double);
  vtkGetMacro(RadiusScale, double);
  ///@}

  enum RadiusInterpolations
  {
    ARC_LENGTH = 0,
    PARAMETER = 1
  };

  ///@{
  vtkSetClampMacro(RadiusInterpolation, int, ARC_LENGTH, PARAMETER);
  vtkGetMacro(RadiusInterpolation, int);
  ///@}

  enum Contours
  {
    CIRCLE = 0,
    ELLIPSE = 1,
    POLYGON = 2
  };

  ///@{
  vtkSetClampMacro(Contour, int, CIRCLE, POLYGON);
  vtkGetMacro(Contour, int);
  ///@}

  ///@{
  /// The ellipse's y axis over its x axis, which is the radius. The defaults are 0.5, and 0 for the
  /// same at the end of a line as at its start.
  vtkSetMacro(EllipseRatio, double);
  vtkGetMacro(EllipseRatio, double);
  vtkSetMacro(EndEllipseRatio, double);
  vtkGetMacro(EndEllipseRatio, double);
  ///@}

  ///@{
  /// The polygon's corners, in radii; and optionally where they are at the end of a line.
  void RemoveAllContourPoints();
  void AddContourPoint(double x, double y);
  void RemoveAllEndContourPoints();
  void AddEndContourPoint(double x, double y);
  ///@}

  ///@{
  /// Degrees, right-handed about the line: at its start, and from there to its end.
  vtkSetMacro(ContourAngle, double);
  vtkGetMacro(ContourAngle, double);
  vtkSetMacro(Twist, double);
  vtkGetMacro(Twist, double);
  ///@}

  ///@{
  /// Combines lines by |, & and -, as in "(0 | 2..5) - 1". The default is the union of all.
  vtkSetStdStringFromCharMacro(Expression);
  vtkGetCharFromStdStringMacro(Expression);
  ///@}

  ///@{
  /// For each unit of length. The default is 1.
  vtkSetMacro(Attenuation, double);
  vtkGetMacro(Attenuation, double);
  ///@}

  enum Methods
  {
    EXACT = 0,   ///< not for a contour that twists or changes its shape
    DROPLETS = 1 ///< samples on a grid
  };

  ///@{
  vtkSetClampMacro(Method, int, EXACT, DROPLETS);
  vtkGetMacro(Method, int);
  ///@}

  ///@{
  /// The default, 0, is the size of a pixel at the cylinders.
  vtkSetMacro(DropletSpacing, double);
  vtkGetMacro(DropletSpacing, double);
  ///@}

  ///@{
  /// On by default. Without it, matter counts once for each section that holds it.
  vtkSetMacro(Exclusion, bool);
  vtkGetMacro(Exclusion, bool);
  vtkBooleanMacro(Exclusion, bool);
  ///@}

protected:
  vtkCellRayGeneralizedCylinders();
  ~vtkCellRayGeneralizedCylinders() override = default;

  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  vtkCellRayGeneralizedCylinders(const vtkCellRayGeneralizedCylinders&) = delete;
  void operator=(const vtkCellRayGeneralizedCylinders&) = delete;

  int Curve = POLYLINE;
  vtkCellRayArraySelection Tangents;
  double StartTangent[3] = { 0, 0, 0 };
  double EndTangent[3] = { 0, 0, 0 };
  double SectionLength = 0;
  vtkCellRayArraySelection Radius;
  double RadiusRange[2] = { 0, 0 };
  double RadiusScale = 1;
  int RadiusInterpolation = ARC_LENGTH;
  int Contour = CIRCLE;
  double EllipseRatio = 0.5;
  double EndEllipseRatio = 0;
  std::vector<double> ContourPoints{ 1, 1, -1, 1, -1, -1, 1, -1 };
  std::vector<double> EndContourPoints;
  double ContourAngle = 0;
  double Twist = 0;
  std::string Expression;
  double Attenuation = 1;
  int Method = EXACT;
  double DropletSpacing = 0;
  bool Exclusion = true;
};

#endif
