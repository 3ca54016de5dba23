"""The benchmarks of atlases. They need Testing/Helpers and docs/examples on the path."""

import os

import numpy as np
from paraview import simple

import cranium
import support
import synthetic
from timing import seconds

MODES = 10


def head():
    """A synthetic subject's voxels, and its cubic model of 50,000 cells."""
    ct = cranium.read(os.environ["CELLRAY_CT"])
    return synthetic.subject(ct, synthetic.master_mesh(ct, 11), seed=100)


def population(model, count):
    """Warped copies with noisy densities: as costly to analyse as fitted subjects."""
    points, cells = support.geometry(model)
    coefficients = support.cell_array(model, "HU_bernstein")
    random, meshes = np.random.default_rng(0), []
    for _ in range(count):
        steps = 3 * np.sin(points @ random.normal(0, 0.01, (3, 3)) + random.uniform(0, 7, 3))
        density = coefficients + random.normal(0, 10, (len(cells), 1))
        meshes.append(support.make_mesh(points + steps, cells,
                                        cell_data=support.bernstein_data(density, "HU")))
    return meshes


def compare_frames(label, instance, turn, draw, count=25):
    """The two kinds of frame take turns, so that a drift of the machine meets both."""
    random, views, shapes = np.random.default_rng(0), [], []

    def deform():
        instance.Weights = random.normal(0, 1, MODES).tolist()

    for _ in range(count):
        views.append(seconds(lambda: (turn(), draw())))
        shapes.append(seconds(lambda: (deform(), draw())))
    view, shape = np.median(views), np.median(shapes)
    print(f"  {label}: a new view {1000 * view:.1f} ms, new weights {1000 * shape:.1f} ms:"
          f" {shape / view:.2f} times as long", flush=True)


def one_view(model):
    radiograph = simple.Radiograph(Input=model, **{**synthetic.TWO_VIEWS, "NumberOfViews": 1})
    radiograph.UpdatePipeline()

    def turn():
        radiograph.Direction = [radiograph.Direction[0] + 1e-3, 1, 0]
    return radiograph, turn


def deform():
    """A frame of the cubic head with new weights for ten modes, beside one with a new view."""
    group = support.source(support.make_blocks(*population(head()[1], MODES + 1)))
    instance = simple.AtlasInstance(Input=simple.ShapeAtlas(Input=group, NumberOfModes=MODES))
    radiograph, turn = one_view(instance)
    compare_frames("Radiograph, 512 x 512", instance, turn, radiograph.UpdatePipeline)
    view = simple.CreateRenderView(ViewSize=[1024, 1024], OrientationAxesVisibility=0, UseFXAA=0)
    display = simple.Show(instance, view)
    display.SetRepresentationType("Exact Volume")
    display.ExactMode = "X-Ray"
    simple.Render(view)
    compare_frames("Exact Volume, X-Ray, 1024 x 1024", instance,
                   lambda: view.GetActiveCamera().Azimuth(0.1),
                   lambda: (simple.Render(view), view.GetRenderWindow().WaitForCompletion()))
    simple.Delete(view)


def register():
    """A rigid registration of the cubic head to two views, in its own 512 x 512 radiographs."""
    voxels, mesh = head()
    model, targets = support.source(mesh), support.source(synthetic.xrays(voxels, 512))
    truth = synthetic.vertices(mesh)
    radiograph, turn = one_view(model)
    unit = np.median([(turn(), seconds(radiograph.UpdatePipeline))[1] for _ in range(25)])
    print(f"  A radiograph takes {1000 * unit:.1f} ms. The worst of three starts:")
    for metric in ("Gradient Correlation", "Normalized Cross Correlation", "Mutual Information"):
        times, errors = [], []
        for seed in range(3):
            registration = simple.RegisterToRadiographs(
                Input=model, Targets=targets, Units="Hounsfield", Metric=metric,
                InitialTransform=synthetic.random_start(truth.mean(axis=0), seed))
            times.append(seconds(registration.UpdatePipeline))
            errors.append(synthetic.mean_error(registration, truth))
            simple.Delete(registration)
        print(f"    {metric}: {max(times):.2f} s, or {max(times) / unit:.0f} radiographs;"
              f" {max(errors):.2f} mm", flush=True)


def analyse_in_numpy(meshes):
    """The same means and modes, but with no alignment, no check and no weighting by volume."""
    for samples, modes in (([support.geometry(mesh)[0] for mesh in meshes], MODES),
                           ([support.cell_array(mesh, "HU_bernstein") for mesh in meshes], 5)):
        rows = np.reshape(samples, (len(meshes), -1))
        rows -= rows.mean(axis=0)
        np.linalg.eigh(rows @ rows.T)[1][:, -modes:].T @ rows


def subjects():
    """Shape Atlas on more and more cubic heads, beside NumPy."""
    meshes = population(head()[1], 100)
    for count in (10, 30, 100):
        group = support.source(support.make_blocks(*meshes[:count]))
        atlas = simple.ShapeAtlas(Input=group, Alignment="Similarity")
        own, peer = seconds(atlas.UpdatePipeline), seconds(lambda: analyse_in_numpy(meshes[:count]))
        print(f"  {count} subjects: {own:.2f} s, {1000 * own / count:.0f} ms each;"
              f" NumPy takes {peer / own:.1f} times as long", flush=True)
        simple.Delete(atlas)
