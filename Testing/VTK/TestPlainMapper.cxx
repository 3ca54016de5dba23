// The mapper without ParaView: in the right half of a window that has VTK's default multisampling.
#include "vtkCellRayMapper.h"

#include <vtkCamera.h>
#include <vtkDoubleArray.h>
#include <vtkImageData.h>
#include <vtkPointData.h>
#include <vtkRenderWindow.h>
#include <vtkRenderer.h>
#include <vtkUnsignedCharArray.h>
#include <vtkVolume.h>

#include <cmath>
#include <cstdlib>

int main()
{
  // The field is x on the unit cube.
  vtkNew<vtkImageData> image;
  image->SetDimensions(2, 2, 2);
  vtkNew<vtkDoubleArray> values;
  for (int point = 0; point < 8; ++point)
  {
    values->InsertNextValue(point % 2);
  }
  image->GetPointData()->SetScalars(values);

  vtkNew<vtkCellRayMapper> mapper;
  mapper->SetInputData(image);
  mapper->SetMode(vtkCellRayMapper::XRAY);
  mapper->SetAttenuationScale(2);
  vtkNew<vtkVolume> volume;
  volume->SetMapper(mapper);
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
    window->Render();
    vtkNew<vtkUnsignedCharArray> row;
    window->GetPixelData(side, side / 2, 2 * side - 1, side / 2, 1, row);
    for (int i = 0; i < side; ++i)
    {
      const double expected = 255 * (1 - std::exp(-2 * (i + 0.5) / side));
      if (std::abs(row->GetComponent(i, 0) - expected) > 1)
      {
        cerr << "Pixel " << i << " is " << row->GetComponent(i, 0) << ", not " << expected << "\n";
        return EXIT_FAILURE;
      }
    }
  }
  return EXIT_SUCCESS;
}
