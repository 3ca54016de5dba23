"""The VTK classes in plain Python: X-rays a cube, and prints its line integral and grey level."""

from vtkmodules.vtkCommonCore import vtkFloatArray, vtkUnsignedCharArray
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkRenderingCore import vtkRenderer, vtkRenderWindow, vtkVolume

from cellray.vtkCellRayFilters import vtkCellRayBCCGrid
from cellray.vtkCellRayRendering import vtkCellRayMapper, vtkCellRayRadiograph

attenuation = vtkFloatArray()
attenuation.SetName("attenuation")
attenuation.SetNumberOfValues(8)
attenuation.Fill(0.5)
cube = vtkImageData()
cube.SetDimensions(2, 2, 2)
cube.GetPointData().SetScalars(attenuation)

mesh = vtkCellRayBCCGrid()
mesh.SetInputData(cube)
mesh.SetCellSize(0.25)

radiograph = vtkCellRayRadiograph()
radiograph.SetInputConnection(mesh.GetOutputPort())
radiograph.SetResolution(1, 1)
radiograph.Update()
print(radiograph.GetOutput().GetPointData().GetArray("LineIntegral").GetValue(0))

mapper = vtkCellRayMapper()
mapper.SetInputConnection(mesh.GetOutputPort())
mapper.SetMode(vtkCellRayMapper.XRAY)
mapper.SetAttenuationScale(1)
volume = vtkVolume()
volume.SetMapper(mapper)
renderer = vtkRenderer()
renderer.AddVolume(volume)
window = vtkRenderWindow()
window.AddRenderer(renderer)
window.SetSize(201, 201)
window.Render()
pixel = vtkUnsignedCharArray()
window.GetPixelData(100, 100, 100, 100, 1, pixel, 0)
print(pixel.GetValue(0))
