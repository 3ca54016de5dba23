// The mapper without ParaView: in the right half of a window that has VTK's default multisampling.
#include "vtkCellRayMapper.h"

#include <vtkCamera.h>
#include <vtkContourValues.h>
#include <vtkDoubleArray.h>
#include <vtkImageData.h>
#include <vtkPiecewiseFunction.h>
#include <vtkPlane.h>
#include <vtkPointData.h>
#include <vtkRenderWindow.h>
#include <vtkRenderer.h>
#include <vtkUnsignedCharArray.h>
#include <vtkVolume.h>
#include <vtkVolumeProperty.h>

#include <cmath>
#include <cstdlib>

namespace
{

// The middle row, where x runs from 0 to 1.
template <typename Function>
bool Shows(vtkRenderWindow* window, Function level)
{
  const int side = window->GetSize()[1];
  window->Render();
  vtkNew<vtkUnsignedCharArray> row;
  window->GetPixelData(side, side / 2, 2 * side - 1, side / 2, 1, row);
  for (int i = 0; i < side; ++i)
  {
    const double expected = 255 * level((i + 0.5) / side);
    if (std::abs(row->GetComponent(i, 0) - expected) > 1)
    {
      cerr << "Pixel " << i << " is " << row->GetComponent(i, 0) << ", not " << expected << "\n";
      return false;
    }
  }
  return true;
}

}

int main()
{
  // The field is x + z on the unit cube.
  vtkNew<vtkImageData> image;
  image->SetDimensions(2, 2, 2);
  vtkNew<vtkDoubleArray> values;
  for (int point = 0; point < 8; ++point)
  {
    values->InsertNextValue(point % 2 + (point >= 4));
  }
  image->GetPointData()->SetScalars(values);

  vtkNew<vtkCellRayMapper> mapper;
  mapper->SetInputData(image);
  mapper->SetAttenuationScale(2);
  vtkNew<vtkVolume> volume;
  volume->SetMapper(mapper);
  vtkNew<vtkPiecewiseFunction> white, ramp;
  white->AddPoint(0, 1);
  ramp->AddSegment(0, 0, 2, 1);
  vtkVolumeProperty* property = volume->GetProperty();
  property->SetColor(white);
  property->SetScalarOpacity(ramp);
  property->GetIsoSurfaceValues()->SetValue(0, 0.75);
  property->SetAmbient(1);

  // Together they keep 0.25 < z < 0.5.
  for (const double sign : { 1, -1 })
  {
    vtkNew<vtkPlane> plane;
    plane->SetOrigin(0, 0, 0.375 - 0.125 * sign);
    plane->SetNormal(0, 0, sign);
    mapper->AddClippingPlane(plane);
  }
  vtkNew<vtkRenderer> renderer;
  renderer->AddVolume(volume);
  renderer->SetViewport(0.5, 0, 1, 1);
  renderer->ResetCamera();
  renderer->GetActiveCamera()->ParallelProjectionOn();
  renderer->GetActiveCamera()->SetParallelScale(0.5);
  vtkSmartPointer<vtkRenderWindow> window;

  // Each back end is resized, and then outlives its window.
  for (int trial = 0; trial < 6; ++trial)
  {
    if (trial % 2 == 0)
    {
      window = nullptr;
      window = vtkSmartPointer<vtkRenderWindow>::New();
      window->AddRenderer(renderer);
    }
    const int side = trial % 2 ? 64 : 40;
    mapper->SetBackend(trial < 3 ? vtkCellRayMapper::OPENGL : vtkCellRayMapper::CPU);
    window->SetSize(2 * side, side);
    const auto shows = [&](int mode, auto level)
    {
      mapper->SetMode(mode);
      return Shows(window, level);
    };
    if (!shows(vtkCellRayMapper::XRAY, [](double x) { return 1 - std::exp(-(x + 0.375) / 2); }) ||
      !shows(
        vtkCellRayMapper::COMPOSITE, [](double x) { return 1 - std::exp(-(x + 0.375) / 8); }) ||
      !shows(vtkCellRayMapper::MAXIMUM, [](double x) { return (x + 0.5) / 2; }) ||
      !shows(vtkCellRayMapper::ISOSURFACE, [](double x) { return x > 0.25 && x < 0.5; }))
    {
      return EXIT_FAILURE;
    }
  }

  // Beside an opacity array, the colours still read the scalars, though those have no name.
  vtkNew<vtkDoubleArray> opaque;
  opaque->SetName("opaque");
  opaque->SetNumberOfValues(8);
  opaque->Fill(2);
  image->GetPointData()->AddArray(opaque);
  property->SetColor(ramp);
  mapper->SelectOpacityArray("opaque", vtkDataObject::POINT, 0);
  mapper->SetMode(vtkCellRayMapper::MAXIMUM);
  return Shows(window, [](double x) { return (x + 0.5) / 2; }) ? EXIT_SUCCESS : EXIT_FAILURE;
}
