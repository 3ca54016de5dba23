"""A function as a continuous Bezier volume: a quartic that is zero on a torus.

    ./run python docs/examples/fit_function.py torus.vtu
"""

import sys
from typing import Any

from paraview import simple

# The torus has the radii 20 and 8.
TORUS = "((mag(coords)^2 + 20^2 - 8^2)^2 - 4 * 20^2 * (coordsX^2 + coordsY^2)) / 20^4"


def fit_torus() -> Any:
    # Any dataset with 3D cells can take the place of these samples.
    lattice = simple.FastUniformGrid(WholeExtent=[-42, 42, -42, 42, -21, 21])
    samples = simple.Calculator(Input=lattice, ResultArrayName="Torus", Function=TORUS)
    mesh = simple.BCCGrid(Input=samples, Scalars="Torus", CellSize=14, ValueRange=[0, 0])
    return simple.FitBernstein(Input=mesh, Volume=samples, Scalars="Torus", Degree=4,
                               Continuous=True)


def main(path: str) -> None:
    fit = fit_torus()
    simple.SaveData(path, fit)
    print(f"{fit.GetDataInformation().GetNumberOfCells()} quartic tetrahedra are in {path}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
