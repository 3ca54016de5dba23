"""BCC lattices beside Cartesian images, explicit meshes and stock Volume."""

import numpy as np
from paraview import simple

import lattices
import marschner_lobb
import support
from timing import new_view, resident_bytes, time_frames

RAMP = [0, 0, 0.5, 0, 1, 1, 0.5, 0]
SHELL = [0, 0, 0.5, 0, 0.48, 0, 0.5, 0, 0.5, 1, 0.5, 0, 0.52, 0, 0.5, 0, 1, 0, 0.5, 0]


def time_volume(make, opacities, count=3, **properties):
    """A frame less an empty one, and the memory that the data and its drawing take."""
    view = new_view()
    empty, before = time_frames(view), resident_bytes()
    data = make()
    display = simple.Show(data, view, Representation="Outline")
    simple.ColorBy(display, ("POINTS", "f"))
    simple.SetProperties(display, **{"Representation": "Exact Volume", **properties})
    display.LookupTable.RescaleTransferFunction(0, 1)
    display.ScalarOpacityFunction.Points, display.ScalarOpacityUnitDistance = opacities, 0.05
    view.CameraPosition = [3, 2, 4]
    simple.ResetCamera(view)
    simple.Render(view)
    frame, memory = time_frames(view, count) - empty, resident_bytes() - before
    simple.Delete(view)
    simple.Delete(data)
    return frame, memory


def find_error(data, scheme):
    """At random points, by the definitions that the tests hold the ray caster to."""
    view = np.array([0.3, 0.2, 1.0])
    points = np.random.default_rng(0).uniform(-0.85, 0.85, (3000, 3))
    if scheme:
        cubes = data.GetDimensions()[0] - 1
        values = lattices.reconstruct(
            scheme, lambda places: marschner_lobb.signal(*np.moveaxis(places / cubes - 1, -1, 0)),
            (points + 1) * cubes, view, view)
    else:
        probes = support.source(
            support.make_mesh(points, np.arange(len(points))[:, None], cell_type=1))
        values = support.point_array(support.output(simple.ResampleWithDataset(
            SourceDataArrays=support.source(data), DestinationMesh=probes)), "f")
    return np.sqrt(np.mean((values - marschner_lobb.signal(*points.T)) ** 2))


def compare_schemes():
    print("  Marschner-Lobb: the field's RMS error, and an isosurface frame on the CPU")
    for size, cubes in ((41, (32, 28)), (81, (64, 57))):
        cases = [(marschner_lobb.image(size), "")] + [
            (marschner_lobb.lattice(n), scheme) for n in cubes for scheme in lattices.SCHEMES]
        for data, scheme in cases:
            samples = data.GetNumberOfPoints() + bool(scheme) * data.GetNumberOfCells()
            frame, _ = time_volume(lambda: support.source(data), RAMP, ExactMode="Isosurface",
                                   ExactBackend="CPU", ExactReconstruction=scheme or "Barycentric")
            print(f"    {samples:,} samples, {samples / size ** 3:.0%}, {scheme or 'Cartesian'}:"
                  f" {find_error(data, scheme):.4f}, {1000 * frame:.0f} ms", flush=True)


def compare_with_stock():
    def image():
        return support.source(marschner_lobb.image(128))
    for label, opacities in (("ramp", RAMP), ("shell", SHELL)):
        stock, _ = time_volume(image, opacities, Representation="Volume")
        print(f"  128^3 samples or their lattice, an opacity {label}:"
              f" stock Volume {1000 * stock:.0f} ms")
        for scheme in ("",) + lattices.SCHEMES:
            frame, _ = time_volume(
                (lambda: support.source(marschner_lobb.lattice(90))) if scheme else image,
                opacities,
                ExactBackend="CPU", ExactReconstruction=scheme or "Barycentric")
            print(f"    {scheme or 'Cartesian'}: {1000 * frame:.0f} ms,"
                  f" {stock / frame:.1f} times as fast", flush=True)


def compare_traversals():
    def spot(x, y, z):
        return np.exp(-40 * ((x - 0.5) ** 2 + (y - 0.5) ** 2 + (z - 0.5) ** 2))

    def lattice():
        return support.source(lattices.sample_lattice(spot, 64))
    cases = {"The lattice": lattice, "Its explicit mesh": lambda: simple.BCCGrid(Input=lattice()),
             "The Cartesian image": lambda: support.source(support.sample_image(spot, 91))}
    print("  OpenGL, on 64^3 cubes of which a thin shell shows")
    time_volume(lattice, SHELL, 1, ExactBackend="OpenGL")  # compiling shaders takes memory, once
    for label, make in cases.items():
        frame, memory = time_volume(make, SHELL, ExactBackend="OpenGL")
        print(f"    {label}: {1000 * frame:.0f} ms, {memory / 1e6:.0f} MB", flush=True)


def bcc():
    """Each reconstruction's error and time, and the traversal beside the explicit mesh."""
    compare_traversals()
    compare_with_stock()
    compare_schemes()
