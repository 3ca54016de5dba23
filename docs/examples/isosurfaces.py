"""ParaView's Contour beside the exact isosurfaces of Bezier volumes: of the Marschner-Lobb signal,
and of the skull in the demo's CT.

    ./run python docs/examples/isosurfaces.py Cranium.inv3 FOLDER
"""

import os
import sys
from typing import Any, Sequence

from paraview import simple

import cranium
import marschner_lobb
import sheet

KERNELS = ("B-Spline", "Catmull-Rom", "Mitchell-Netravali", "Gaussian", "Windowed Sinc")
BONE = 300  # Hounsfield units


def compare(scan: Any, value: float, kernels: Sequence[str],
            views: Sequence[Any]) -> list[list[tuple[str, sheet.Pixels]]]:
    """A row for each view."""
    name = scan.PointData[0].Name
    simple.GetColorTransferFunction(name, AutomaticRescaleRangeMode="Never",
                                    RGBPoints=[-1e4, 1, 0.93, 0.8, 1e4, 1, 0.93, 0.8])
    surfaces = {"Contour": simple.Contour(Input=scan, Isosurfaces=[value], ComputeScalars=1)}
    for kernel in kernels:
        surfaces[kernel] = simple.BezierVolume(Input=scan, Kernel=kernel, ValueRange=[value] * 2)
    rows = []
    for view in views:
        row = []
        for text, surface in surfaces.items():
            display = simple.Show(surface, view, Specular=0.3, SpecularPower=40)
            if text in kernels:
                simple.SetProperties(display, Representation="Exact Volume", ExactMode="Isosurface",
                                     ExactIsovalues=[value])
            row.append((text, sheet.capture(view)))
            simple.Hide(surface, view)
        rows.append(row)
    return rows


def main(ct_path: str, folder: str) -> None:
    above = sheet.make_view(340, CameraPosition=[0, -2.9, 4], CameraFocalPoint=[0, -0.12, 0])
    row, = compare(sheet.source(marschner_lobb.image()), marschner_lobb.ISOVALUE, KERNELS, [above])
    sheet.write(os.path.join(folder, "marschner-lobb.png"), [row[:3], row[3:]])

    camera = {"CameraPosition": [-130, 540, 110], "CameraViewUp": [0, 0, 1]}
    views = [sheet.make_view(340, CameraFocalPoint=[122, 122, 75], CameraViewAngle=25, **camera),
             sheet.make_view(340, CameraFocalPoint=[100, 195, 35], CameraViewAngle=7, **camera)]
    sheet.write(os.path.join(folder, "skull.png"),
                compare(sheet.source(cranium.read(ct_path)), BONE, KERNELS[::4], views))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
