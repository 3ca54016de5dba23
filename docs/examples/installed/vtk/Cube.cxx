// The mapper in a plain VTK program: X-rays a cube, and prints the grey level of its middle.
#include <vtkCellRayMapper.h>

#include <vtkFloatArray.h>
#include <vtkImageData.h>
#include <vtkPointData.h>
#include <vtkRenderWindow.h>
#include <vtkRenderer.h>
#include <vtkUnsignedCharArray.h>
#include <vtkVolume.h>

#include <iostream>

int main()
{
  vtkNew<vtkFloatArray> attenuation;
  attenuation->SetNumberOfValues(8);
  attenuation->Fill(0.5);
  vtkNew<vtkImageData> cube;
  cube->SetDimensions(2, 2, 2);
  cube->GetPointData()->SetScalars(attenuation);

  vtkNew<vtkCellRayMapper> mapper;
  mapper->SetInputData(cube);
  mapper->SetMode(vtkCellRayMapper::XRAY);
  mapper->SetAttenuationScale(1);
  vtkNew<vtkVolume> volume;
  volume->SetMapper(mapper);
  vtkNew<vtkRenderer> renderer;
  renderer->AddVolume(volume);
  vtkNew<vtkRenderWindow> window;
  window->AddRenderer(renderer);
  window->SetSize(201, 201);
  window->Render();

  vtkNew<vtkUnsignedCharArray> pixel;
  window->GetPixelData(100, 100, 100, 100, 1, pixel);
  std::cout << pixel->GetComponent(0, 0) << "\n";
}
