"""From a head CT to polynomial tetrahedra, and radiographs of both.

    ./run python docs/examples/head_ct.py Cranium.inv3 FOLDER
"""

import os
import sys
import time
from typing import Any, Optional

import numpy as np
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataWriter

import cranium
import sheet

LATERAL_VIEW: dict[str, Any] = {
    "Attenuation": "HU", "Units": "Hounsfield", "Isocenter": [122, 118, 80],
    "Direction": [1, 0, 0], "ViewUp": [0, 0, 1], "SourceToIsocenter": 1000,
    "SourceToDetector": 1200, "DetectorSize": [320, 240], "Resolution": [512, 384],
}
DEGREES = range(5)
DIFFERENCE_LIMIT = 0.04  # of the peak, at full colour


def timed_update(proxy: Any) -> float:
    start = time.perf_counter()
    proxy.UpdatePipeline()
    return time.perf_counter() - start


def expose(data: Any) -> tuple[Any, sheet.Pixels, float]:
    """The filter, its line integrals, and the time of a view once the data is prepared."""
    radiograph = simple.Radiograph(Input=data, **{**LATERAL_VIEW, "Direction": [0, 1, 0]})
    radiograph.UpdatePipeline()
    radiograph.Direction = LATERAL_VIEW["Direction"]
    seconds = timed_update(radiograph)
    image = servermanager.Fetch(radiograph)
    values = vtk_to_numpy(image.GetPointData().GetArray("LineIntegral"))
    return radiograph, values.reshape(image.GetDimensions()[1::-1]).astype(float), seconds


def open_ct(archive: str, path: str) -> Any:
    """A state file needs its data in a file that ParaView reads."""
    writer = vtkXMLImageDataWriter()
    writer.SetFileName(path)
    writer.SetInputData(cranium.read(archive))
    writer.Write()
    return simple.XMLImageDataReader(registrationName="Head CT", FileName=[path])


def compare_degrees(ct: Any, fit: Any, path: str) -> None:
    radiograph, voxels, seconds = expose(ct)
    simple.Delete(radiograph)
    peak = voxels.max()
    print(f"Voxel radiograph: {1000 * seconds:.0f} ms a view\n")
    print("degree  fit (s)  view (ms)  RMS difference  largest (both of the peak)")
    pictures: list[tuple[str, Optional[sheet.Pixels]]] = [
        (f"Voxels\n{np.prod(cranium.SIZE):,} samples", sheet.grey(voxels, peak))]
    differences: list[tuple[str, Optional[sheet.Pixels]]] = [
        (f"Mesh less voxels: blue -{DIFFERENCE_LIMIT:.0%}, red +{DIFFERENCE_LIMIT:.0%} of the peak",
         None)]
    for degree in DEGREES:
        fit.Degree = degree
        fit_seconds = timed_update(fit)
        radiograph, mesh, seconds = expose(fit)
        simple.Delete(radiograph)
        error = (mesh - voxels) / peak
        rms = np.sqrt(np.mean(error ** 2))
        print(f"{degree:6d} {fit_seconds:8.1f} {1000 * seconds:10.1f} {rms:15.2%}"
              f" {np.abs(error).max():8.1%}", flush=True)
        cells = fit.GetDataInformation().GetNumberOfCells()
        pictures.append((f"Degree {degree}\n{cells:,} tetrahedra", sheet.grey(mesh, peak)))
        differences.append((f"Degree {degree} less voxels\nRMS {rms:.2%} of the peak",
                            sheet.signed(error, DIFFERENCE_LIMIT)))
    sheet.write(path, [pictures[:3], differences[:3], pictures[3:], differences[3:]])


def show(fit: Any, path: str) -> None:
    view = simple.CreateRenderView(ViewSize=[900, 800], UseColorPaletteForBackground=0,
                                   Background=[0, 0, 0], OrientationAxesVisibility=0)
    simple.AssignViewToLayout(view)
    simple.Show(fit, view).SetRepresentationType("Exact Volume")
    simple.GetDisplayProperties(fit, view).ExactMode = "X-Ray"
    simple.Render(view)
    view.CameraFocalPoint, view.CameraViewUp = [122, 118, 80], [0, 0, 1]
    view.CameraPosition = [-400, 260, 130]
    simple.SaveScreenshot(path, view)


def main(archive: str, folder: str) -> None:
    os.makedirs(folder, exist_ok=True)
    sheet_path, view_path, model_path, state_path, ct_path = (
        os.path.join(os.path.abspath(folder), name)
        for name in ("radiographs.png", "view.png", "head.vtu", "head.pvsm", "head_ct.vti"))
    ct = open_ct(archive, ct_path)
    grid = simple.BCCGrid(registrationName="Tetrahedra", Input=ct, Scalars="HU", CellSize=11,
                          ValueRange=[-900, 4000], FitBoundary=True)
    seconds = timed_update(grid)
    print(f"BCC grid: {grid.GetDataInformation().GetNumberOfCells():,} cells in {seconds:.1f} s")
    fit = simple.FitBernstein(registrationName="Cubic fit", Input=grid, Volume=ct, Scalars="HU")
    compare_degrees(ct, fit, sheet_path)

    fit.Degree = 3
    simple.SaveData(model_path, fit, CompressorType="ZLib")
    simple.Radiograph(registrationName="Radiograph", Input=fit, **LATERAL_VIEW)
    show(fit, view_path)
    simple.SaveState(state_path)
    print(f"\nRadiographs: {sheet_path}\n3D view:     {view_path}\nModel:       {model_path}\n"
          f"Open it:     ./run gui {state_path}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
