"""Two thin shells of a quadratic field in 96 quadratic tetrahedra: Volume beside Exact Volume.

    ./run python docs/examples/stock_and_exact.py shells.png
"""

import sys

from paraview import simple

import sheet


def main(path: str) -> None:
    cells = simple.UnstructuredCellTypes(CellType="Quadratic Tet", BlocksDimensions=[2, 2, 2])
    field = simple.Calculator(Input=cells, ResultArrayName="f",
                              Function="mag(coords - iHat - jHat - kHat)^2")
    view = sheet.make_view(320, CameraPosition=[5.2, 4, 6], CameraFocalPoint=[1, 0.93, 1])
    display = simple.Show(field, view, Representation="Volume", ScalarOpacityUnitDistance=0.02)
    simple.ColorBy(display, ("POINTS", "f"))
    display.LookupTable.RGBPoints = [0.3, 1, 0.55, 0.1, 0.9, 0.2, 0.55, 1]
    peaks = [(0, 0), (0.27, 0), (0.3, 1), (0.33, 0), (0.88, 0), (0.95, 0.15), (1.02, 0), (3, 0)]
    display.ScalarOpacityFunction.Points = [x for peak in peaks for x in (*peak, 0.5, 0)]
    row = []
    for text, properties in (
            ("Volume: Projected Tetra", {}),
            ("Volume: Bunyk ray cast", {"SelectMapper": "Bunyk ray cast"}),
            ("Exact Volume", {"Representation": "Exact Volume"}),
            ("Exact Volume, Phong", {"ExactShading": "Phong", "Ambient": 0.15, "Specular": 0.4})):
        simple.SetProperties(display, **properties)
        row.append((text, sheet.capture(view)))
    sheet.write(path, [row])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
