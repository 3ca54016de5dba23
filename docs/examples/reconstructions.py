"""The Marschner-Lobb surface from a Cartesian image, and from a BCC lattice by each reconstruction.

    ./run python docs/examples/reconstructions.py reconstructions.png
"""

import sys

from paraview import simple

import marschner_lobb
import sheet

SCHEMES = ("Barycentric", "Bilinear", "Bilinear Plus Spatial", "Sheared Trilinear", "Box Spline")


def main(path: str) -> None:
    view = sheet.make_view(340, CameraPosition=[0, -2.9, 4], CameraFocalPoint=[0, -0.12, 0])
    image, lattice = sheet.source(marschner_lobb.image(61)), sheet.source(
        marschner_lobb.lattice(48))
    pictures = []
    for data, scheme in [(image, "")] + [(lattice, scheme) for scheme in SCHEMES]:
        display = simple.Show(data, view, Representation="Exact Volume", ExactMode="Isosurface",
                              ExactIsovalues=[marschner_lobb.ISOVALUE],
                              ExactReconstruction=scheme or SCHEMES[0], Specular=0.3)
        display.LookupTable.RGBPoints = [0, 1, 0.93, 0.8, 1, 1, 0.93, 0.8]
        pictures.append((scheme or "Cartesian trilinear", sheet.capture(view)))
        simple.Hide(data, view)
    sheet.write(path, [pictures[:3], pictures[3:]])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
