"""Register To Radiographs, on a phantom whose X-rays have a closed form."""

import ctypes
import os
import tempfile
import unittest

import numpy as np
from paraview import simple
from vtkmodules.vtkCommonDataModel import vtkRectilinearGrid
from vtkmodules.vtkCommonTransforms import vtkTransform
from vtkmodules.vtkIOImage import vtkMetaImageWriter, vtkPNGWriter, vtkTIFFWriter

import support
from support import (
    Case, add_arrays, field_array, geometry, images, make_blocks, make_image, make_mesh, output,
    point_array, radiograph, source, vtk_to_numpy)

METRICS = ("Mutual Information", "Normalized Cross Correlation", "Gradient Correlation")
CENTRES = np.array([[0.3, 0.35, 0.4], [0.7, 0.4, 0.3], [0.5, 0.7, 0.45], [0.45, 0.45, 0.7]])
HEIGHTS, WIDTH, SIZE = np.array([5, 3, 4, 2]), 0.09, 64
BEAM = {"Isocenter": [0.5] * 3, "Direction": [0, 1, 0], "ViewUp": [0, 0, 1], "AngleStep": 90,
        "SourceToIsocenter": 4, "SourceToDetector": 6, "DetectorSize": [2, 2]}
CLOSE = 0.004  # a fifth of a pixel


def blobs(x, y, z):
    squares = ((np.stack([x, y, z], -1)[..., None, :] - CENTRES) ** 2).sum(axis=-1)
    return np.exp(-squares / (2 * WIDTH ** 2)) @ HEIGHTS


def pose(angles, shift):
    transform = vtkTransform()
    transform.Translate(np.add(shift, 0.5))
    transform.RotateZ(angles[2])
    transform.RotateX(angles[0])
    transform.RotateY(angles[1])
    transform.Translate([-0.5] * 3)
    return np.reshape([transform.GetMatrix().GetElement(*at) for at in np.ndindex(4, 4)], (4, 4))


def apply(matrix, points):
    return points @ matrix[:3, :3].T + matrix[:3, 3]


TRUTH = pose([6, -8, 5], [0.04, -0.03, 0.05])
POINTS, CELLS = support.cube_of_tetrahedra(12)
MESH = make_mesh(POINTS, CELLS, {"f": blobs(*POINTS.T)})
VOXELS = support.sample_image(blobs, 24)


def exact_xrays(matrix=TRUTH):
    """[view, j, i], by BEAM."""
    across = (np.arange(SIZE) + 0.5) / SIZE * 2 - 1
    views = []
    for ahead in np.array([[0, 1, 0], [-1, 0, 0]]):
        rays = (6 * ahead + across[:, None] * np.cross(ahead, [0, 0, 1])
                + across[:, None, None] * [0, 0, 1])
        rays /= np.linalg.norm(rays, axis=-1, keepdims=True)
        misses = np.cross(rays[..., None, :], apply(matrix, CENTRES) - 0.5 + 4 * ahead)
        views.append(np.exp(-(misses ** 2).sum(axis=-1) / (2 * WIDTH ** 2)) @ HEIGHTS)
    return np.array(views) * WIDTH * np.sqrt(2 * np.pi)


def register(model=VOXELS, targets=None, beam=BEAM, **properties):
    targets = source(make_image(exact_xrays())) if targets is None else targets
    model = source(model) if hasattr(model, "GetDataObjectType") else model
    return simple.RegisterToRadiographs(Input=model, Targets=targets, **{**beam, **properties})


def port(registration, number):
    registration.UpdatePipeline()
    return registration.GetClientSideObject().GetOutputDataObject(number)


def history(registration, name):
    return vtk_to_numpy(port(registration, 2).GetColumnByName(name)).copy()


class RegistrationCase(Case):
    def assert_finds(self, registration, matrix=TRUTH, context=None):
        found = field_array(output(registration), "Transform")
        self.assertLess(np.abs(apply(found - matrix, CENTRES)).max(), CLOSE, context)
        self.assertEqual(field_array(output(registration), "Converged"), 1, context)

    def assert_doubts(self, registration, words):
        self.assertEqual(field_array(output(registration), "Converged"), 0)
        self.assertRegex(self.messages(), "has not converged.*" + words)


class Models(RegistrationCase):
    def test_each_metric_finds_the_pose_in_either_polarity(self):
        for values in (exact_xrays(), 1000 * np.exp(-2 * exact_xrays())):
            for metric in METRICS:
                self.assert_finds(register(targets=source(make_image(values)), Metric=metric),
                                  context=metric)

    def test_every_kind_of_model_is_moved(self):
        lattice = vtkRectilinearGrid()
        lattice.SetDimensions(24, 24, 24)
        for setter in (lattice.SetXCoordinates, lattice.SetYCoordinates, lattice.SetZCoordinates):
            setter(support.numpy_to_vtk(np.linspace(0, 1, 24), deep=True))
        lattice.GetPointData().ShallowCopy(VOXELS.GetPointData())
        halves = [make_mesh(POINTS, half, {"f": blobs(*POINTS.T)}) for half in np.split(CELLS, 2)]
        for model in (MESH, VOXELS, lattice, make_blocks(*halves)):
            registration = register(model)
            self.assert_finds(registration, context=model.GetClassName())
            moved = radiograph(registration, BEAM, Resolution=[SIZE] * 2, NumberOfViews=2)
            self.assert_close(images(moved), exact_xrays(), 0.15, model.GetClassName())
        moved = output(register(MESH))
        self.assert_close(geometry(moved)[0], apply(field_array(moved, "Transform"), POINTS), 1e-12)

    def test_a_moved_model_can_be_saved(self):
        for model, name in ((MESH, "a.vtu"), (MESH, "b.vtk"), (VOXELS, "c.vti")):
            with tempfile.TemporaryDirectory() as folder:
                registration, path = register(model), os.path.join(folder, name)
                simple.SaveData(path, registration)
                stored = simple.OpenDataFile(path)
                self.assert_finds(stored, context=name)
                pictures = [images(radiograph(data, BEAM, Resolution=[SIZE] * 2))
                            for data in (stored, registration)]
                self.assert_close(*pictures, context=name)

    def test_vessels_are_moved(self):
        vessel = simple.GeneralizedCylinders(
            Input=simple.PolyLineSource(Points=CENTRES.ravel().tolist()), RadiusRange=[0.04, 0.08])
        beam = {**BEAM, "Resolution": [SIZE] * 2, "NumberOfViews": 2}
        targets = radiograph(vessel, beam, "Attenuation")
        registration = register(vessel, targets, {}, InitialTransform=TRUTH.ravel().tolist())
        self.assert_finds(registration, np.eye(4))
        moved = radiograph(registration, beam, "Attenuation")
        self.assertAlmostEqual(images(moved).sum() / images(targets).sum(), 1, delta=0.01)

    def test_the_scale_of_the_coordinates_does_not_matter(self):
        for scale in (1e-6, 1e6):
            beam = {name: value if name == "AngleStep" else np.multiply(value, scale).tolist()
                    for name, value in BEAM.items()}
            mesh = make_mesh(scale * POINTS, CELLS, {"f": blobs(*POINTS.T)})
            moved = geometry(output(register(mesh, beam=beam)))[0] / scale
            self.assert_close(moved, apply(TRUTH, POINTS), 0.015)

    def test_weights_are_found(self):
        x, y, z = (POINTS - 0.5).T
        steps = 0.1 * np.stack([np.stack([x, 0 * x, -z], 1), np.stack([4 * z * z, y, 0 * x], 1)])
        group = make_blocks(*(make_mesh(POINTS + step, CELLS, {"f": blobs(*POINTS.T)})
                              for step in np.concatenate([steps, -steps])))
        atlas = simple.ShapeAtlas(Input=source(group))
        subject = simple.AtlasInstance(Input=atlas, Weights=[1.5, -1])
        points = apply(TRUTH, geometry(output(subject))[0])
        targets = radiograph(make_mesh(points, CELLS, {"f": blobs(*POINTS.T)}), BEAM,
                             Resolution=[160] * 2, NumberOfViews=3, AngleStep=60)
        registration = register(atlas, targets, {})
        self.assert_finds(registration)
        self.assert_close(field_array(output(registration), "Weights"), [1.5, -1], 0.03)
        self.assert_close(geometry(output(registration))[0], points, 0.005)
        self.assertEqual(history(registration, "Weight2")[-1],
                         field_array(output(registration), "Weights")[1])
        tints = [np.abs(np.diff(point_array(port(registration, 1), name)[:, :2].astype(int))).mean()
                 for name in ("Before", "Rigid", "After")]
        self.assertTrue(tints[0] > 2 * tints[1] > 4 * tints[2], tints)

        registration.NumberOfModes, registration.InitialWeights = 1, [0, -1]
        self.assertEqual(field_array(output(registration), "Weights")[1], -1)
        self.assert_finds(registration)
        registration.MaximumWeight = 1
        self.assert_doubts(registration, "MaximumWeight, in mode 1")


class Targets(RegistrationCase):
    def test_files_of_each_format_are_read_with_a_beam(self):
        film = np.round(60000 * np.exp(-exact_xrays())).astype("u2")
        colours = np.repeat((film[..., None] // 256).astype("u1"), 3, axis=-1)
        # Only the PNG reader puts a file's first row at the top. OpenDataFile may choose GDAL's.
        kinds = [(vtkPNGWriter, "png", film, simple.PNGSeriesReader, 0),
                 (vtkPNGWriter, "png", colours, simple.PNGSeriesReader, 0),
                 (vtkPNGWriter, "png", film, simple.GDALRasterReader, 1),
                 (vtkTIFFWriter, "tif", film, simple.TIFFSeriesReader, 1),
                 (vtkMetaImageWriter, "mha", film, simple.MetaFileSeriesReader, 0)]
        for number, (writer_type, suffix, values, reader, flip) in enumerate(kinds):
            with tempfile.TemporaryDirectory() as folder:
                readers = []
                for view in range(2):
                    image, writer = make_image(values[view:view + 1], [2 / SIZE] * 3), writer_type()
                    image.GetPointData().SetActiveScalars("f")
                    writer.SetInputData(image)
                    writer.SetFileName(os.path.join(folder, f"{view}.{suffix}"))
                    writer.Write()
                    key = "FileName" if reader is simple.GDALRasterReader else "FileNames"
                    readers.append(reader(**{key: [writer.GetFileName()]}))
                targets = simple.GroupDatasets(Input=readers) if number % 2 else readers
                registration = register(targets=targets, FlipVertically=flip,
                                        DetectorSize=[0, 0] if suffix == "mha" else [2, 2])
                self.assert_finds(registration, context=number)
                path = os.path.join(folder, "overlays.vti")
                simple.SaveData(path, simple.OutputPort(registration, 1))
                stacks = output(simple.OpenDataFile(path)), port(registration, 1)
                np.testing.assert_array_equal(*(point_array(stack, "After") for stack in stacks))

    def test_flips_undo_a_mirror(self):
        self.assert_finds(register(targets=source(make_image(exact_xrays()[:, ::-1])),
                                   FlipVertically=1))
        self.assert_finds(register(targets=source(make_image(exact_xrays()[..., ::-1])),
                                   FlipHorizontally=1))

    def test_matrices_are_carried_cropped_or_given(self):
        start = {"InitialRotation": [5, 5, -5], "InitialTranslation": [0.03, 0.04, 0]}
        for projection in ("Pushbroom", "Parallel", "Cone"):
            stack = radiograph(MESH, BEAM, Resolution=[SIZE] * 2, NumberOfViews=3,
                               Projection=projection)
            kind = "Pushbroom" if projection == "Pushbroom" else "Cone"
            self.assert_finds(register(MESH, stack, start, Projection=kind), np.eye(4), projection)
        crops = [simple.ExtractSubset(Input=stack, VOI=voi)
                 for voi in ([9, 60, 5, 55, 1, 1], [3, 50, 12, 63, 2, 2])]
        self.assert_finds(register(MESH, crops, start), np.eye(4))
        matrices = field_array(output(stack), "ProjectionMatrices")[:2].ravel().tolist()
        self.assert_finds(register(beam={}, ProjectionMatrices=matrices))

    def test_a_mask_hides_an_implant(self):
        spoiled, mask = exact_xrays(), np.ones((2, SIZE, SIZE))
        spoiled[:, 30:36, 20:40], mask[:, 30:36, 20:40] = 5, 0
        image = source(add_arrays(make_image(spoiled), {"keep": mask.ravel()}))
        self.assert_doubts(register(targets=image), "MinimumCorrelation")
        self.assert_finds(register(targets=image, MaskArray="keep"))
        self.assert_finds(register(targets=image, Mask=source(make_image(mask[:1]))))
        self.assert_finds(register(targets=source(make_image(np.where(mask, spoiled, np.nan)))))


class Search(RegistrationCase):
    def test_the_start_and_the_bounds_hold(self):
        far = pose([20, -30, 100], [0.05, 0, 0.02])
        targets = source(make_image(exact_xrays(far)))
        start = {"InitialRotation": [20, -30, 100], "InitialTranslation": [0.05, 0, 0.02]}
        held = register(targets=targets, MaximumRotation=[0] * 3, MaximumTranslation=[0] * 3,
                        **start)
        self.assert_close(field_array(output(held), "Transform"), far, 1e-12)
        near = (TRUTH @ far).ravel().tolist()
        self.assert_finds(register(targets=targets, InitialTransform=near), far)
        bounded = register(MaximumTranslation=[1, 1, 0.03])
        self.assertLessEqual(np.abs(history(bounded, "TranslationZ")).max(), 0.03)
        self.assert_doubts(bounded, "MaximumTranslation, in z")

    def test_it_says_when_it_has_not_converged(self):
        self.assert_doubts(register(MaximumEvaluations=5), "MaximumEvaluations")
        self.assert_doubts(register(Polarity="Dense Is Dark"), "polarity")
        noise = np.random.default_rng(0).random((2, SIZE, SIZE))
        self.assert_doubts(register(targets=source(make_image(noise))), "MinimumCorrelation")

    def test_it_repeats_exactly_on_any_number_of_threads(self):
        openmp = ctypes.CDLL("libgomp.so.1")
        self.addCleanup(openmp.omp_set_num_threads, openmp.omp_get_max_threads())
        costs = []
        for threads in (1, 2, 3):
            openmp.omp_set_num_threads(threads)
            costs.append(history(register(Metric=METRICS[0]), "Cost").tolist())
        self.assertEqual(costs, [costs[0]] * 3)

    def test_it_shows_progress_runs_once_and_can_be_aborted(self):
        registration, fractions = register(), []
        algorithm = registration.GetClientSideObject()
        algorithm.AddObserver("ProgressEvent", lambda *_: fractions.append(algorithm.GetProgress()))
        for number in (1, 2, 0):
            simple.OutputPort(registration, number).UpdatePipeline()
        self.assertGreater(len(set(fractions)), 20)
        self.assertEqual(fractions, sorted(fractions))

        observer = algorithm.AddObserver(
            "ProgressEvent", lambda *_: algorithm.SetAbortExecute(algorithm.GetProgress() > 0.3))
        registration.Metric, fractions[:] = METRICS[1], []
        self.assert_aborted(registration)
        self.assertLess(max(fraction for fraction in fractions if fraction < 1), 0.5)
        algorithm.RemoveObserver(observer)
        algorithm.AbortExecuteOff()
        registration.Metric = METRICS[2]
        self.assert_finds(registration)

    def test_bad_input_is_refused(self):
        blank = source(make_image(np.zeros((2, SIZE, SIZE))))
        cases = [
            ({"beam": {}}, "SourceToIsocenter"), ({"targets": blank}, "blank"),
            ({"targets": source(MESH)}, "must be images"), ({"targets": []}, "no image"),
            ({"Mask": blank}, "inside the mask"), ({"Mask": [blank, blank]}, "4 masks"),
            ({"Mask": source(make_image(np.ones((1, 9, 9))))}, "differ in size"),
            ({"MaskArray": "nothing"}, "'nothing'"), ({"TargetArray": ["POINTS", "no"]}, "'no'"),
            ({"Attenuation": ["POINTS", "no"]}, "'no'"), ({"NumberOfModes": -1}, "negative"),
            ({"InitialTranslation": [50, 0, 0]}, "misses view 0"),
            ({"InitialRotation": [np.nan] * 3}, "finite"), ({"InitialWeights": [1]}, "0 modes"),
            ({"InitialTransform": np.diag([2, 2, 2, 1]).ravel().tolist()}, "scale"),
            ({"ProjectionMatrices": [1] * 12}, "12 for each"),
            ({"ProjectionMatrices": [0] * 24}, "singular"),
            ({"MaximumRotation": [200] * 3}, "MaximumRotation"),
            ({"model": make_mesh(POINTS, CELLS, {"f": np.zeros(len(POINTS))})}, "no shadow")]
        for arguments, words in cases:
            with self.subTest(words):
                self.assert_refused(register(**arguments), words)


if __name__ == "__main__":
    unittest.main()
