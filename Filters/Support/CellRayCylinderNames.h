// The arrays of generalised cylinders. The names are stored with users' data, and must never
// change.
#ifndef CellRayCylinderNames_h
#define CellRayCylinderNames_h

namespace cellray
{

constexpr const char* CylindersName = "CellRayCylinders"; // the field array that marks them
constexpr const char* ContourName = "CellRayContour";
constexpr const char* EndContourName = "CellRayEndContour";
constexpr const char* RadiusName = "Radius";
constexpr const char* LineIdName = "LineId";
constexpr const char* AttenuationName = "Attenuation";
constexpr const char* AxisName = "ContourAxis";
constexpr const char* TwistName = "Twist";
constexpr const char* BlendName = "ContourBlend";
constexpr const char* ExpressionName = "CellRayExpression";

}

#endif
