"""Frames of 1024 x 1024 beside ParaView's own, each less the time of an empty frame."""

from functools import partial

import numpy as np
from paraview import simple

import support
from timing import best_in_turn, curvilinear_grid, new_view, release, seconds, time_frames

BACKENDS = ("CPU", "OpenGL")


def time_representation(data, kind, count=7, **properties):
    """The first frame, and the best of the next."""
    view = new_view()
    empty = time_frames(view)
    display = simple.Show(data, view, Representation="Outline")
    simple.ColorBy(display, ("POINTS", "f"))
    simple.SetProperties(display, **properties)
    view.CameraPosition = [3, 2, 4]
    simple.ResetCamera(view)
    simple.Render(view)
    first = seconds(lambda: (display.SetRepresentationType(kind), simple.Render(view)))
    frame = time_frames(view, count) - empty
    simple.Delete(view)
    return first, frame


def compare(mode, grids, others=()):
    for n, split in grids:
        grid = support.source(curvilinear_grid(n, split))
        count, rounds = (7, 3) if n < 100 else (1, 1)
        stock, *exact = best_in_turn(
            partial(time_representation, grid, "Volume", count),
            *(partial(time_representation, grid, "Exact Volume", count, ExactMode=mode,
                      ExactBackend=name) for name in BACKENDS), rounds=rounds)
        print(f"  {grid.GetDataInformation().GetNumberOfCells():,}"
              f" {'tetrahedra' if split else 'hexahedra'}:"
              f" Projected Tetra {1000 * stock[1]:.0f} ms, the first {stock[0]:.2f} s")
        rivals = [time_representation(grid, "Volume", 1, SelectMapper=name) for name in others]
        for name, (first, frame) in zip(BACKENDS + others, exact + rivals):
            print(f"    {name}: {1000 * frame:.0f} ms, {stock[1] / frame:.2f} times as fast;"
                  f" the first {first:.2f} s, {stock[0] / first:.1f} times", flush=True)
        release(grid)


def xray():
    """X-Ray frames of a curvilinear grid, whole and split, beside stock Volume."""
    compare("X-Ray", ((34, False), (34, True), (32, True), (100, False)))


def composite():
    """Composite frames with the default opacity ramp, beside stock Volume's mappers."""
    compare("Composite", ((34, False), (32, True)), ("Bunyk ray cast", "Resample To Image"))


def isosurface():
    """A new isovalue and its frame, beside Contour of the same cells, tessellated three times."""
    mesh = simple.UnstructuredCellTypes(CellType="Quadratic Tet", BlocksDimensions=[6] * 3)
    field = simple.Calculator(Input=mesh, ResultArrayName="f",
                              Function="0.5 + (sin(coordsX) + sin(coordsY) + sin(coordsZ)) / 6")
    cells = simple.PassArrays(Input=field, PointDataArrays=["f"])
    facets = simple.Tessellate(Input=cells, MaximumNumberofSubdivisions=3, FieldError=[1e-30])
    contour = simple.Contour(Input=facets, ContourBy=["POINTS", "f"], Isosurfaces=[0.5])
    print(f"  {support.output(cells).GetNumberOfCells():,} quadratic tetrahedra,"
          f" or {support.output(facets).GetNumberOfCells():,} linear ones")

    def drag(shown, setter, **properties):
        view = new_view()
        empty = time_frames(view)
        display = simple.Show(shown, view, **properties)
        simple.ColorBy(display, ("POINTS", "f"))
        view.CameraPosition = [3, 2, 4]
        simple.ResetCamera(view)
        simple.Render(view)
        best = min(seconds(lambda: (setter(display, [value]), time_frames(view, 1)))
                   for value in np.linspace(0.45, 0.55, 5)) - empty
        simple.Delete(view)
        return best
    stock = drag(contour, lambda _, values: setattr(contour, "Isosurfaces", values))
    print(f"    Contour: {1000 * stock:.0f} ms")
    for backend in BACKENDS:
        exact = drag(cells, lambda display, values: setattr(display, "ExactIsovalues", values),
                     Representation="Exact Volume", ExactMode="Isosurface", ExactBackend=backend)
        print(f"    {backend}: {1000 * exact:.0f} ms, {stock / exact:.1f} times as fast",
              flush=True)
    release(contour)
