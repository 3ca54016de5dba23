"""Meshes, sources and checks that the tests share."""

import contextlib
import functools
import itertools
import json
import os
import re
import subprocess
import unittest

import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkLogger, vtkOutputWindow, vtkPoints, vtkStringOutputWindow
from vtkmodules.vtkCommonDataModel import (
    VTK_TETRA, vtkCellArray, vtkImageData, vtkMultiBlockDataSet, vtkStructuredGrid,
    vtkUnstructuredGrid)
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

import reference

# CTest runs the same files once for each back end.
BACKEND = os.environ.get("CELLRAY_TEST_BACKEND", "CPU")
# Of 4, 8 and 16 lanes: see VectorPaths.cmake. OpenGL needs only one.
CPU_PATHS = os.environ.get("CELLRAY_TEST_PATHS", "baseline,avx2,avx512").split(",")
VECTOR_PATHS = CPU_PATHS if BACKEND == "CPU" else CPU_PATHS[:1]
ROOT = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
COMPLAINT = r"(ERR|WARN|FATL)\|"  # in another process's log
needs_isolation = unittest.skipUnless(os.environ.get("CELLRAY_ISOLATED"),
                                      "without isolate.py it would be open to the network")


def add_arrays(data, point_data=None, cell_data=None):
    for target, arrays in ((data.GetPointData(), point_data), (data.GetCellData(), cell_data)):
        for name, values in (arrays or {}).items():
            array = numpy_to_vtk(np.ascontiguousarray(values), deep=True)
            array.SetName(name)
            target.AddArray(array)
    return data


def make_points(coordinates):
    points = vtkPoints()
    points.SetData(numpy_to_vtk(np.ascontiguousarray(coordinates, dtype=float), deep=True))
    return points


def make_mesh(points, cells, point_data=None, cell_data=None, cell_type=VTK_TETRA):
    cells = np.asarray(cells, dtype=np.int64)
    cell_array = vtkCellArray()
    cell_array.SetData(cells.shape[1], numpy_to_vtkIdTypeArray(cells.ravel(), deep=True))
    grid = vtkUnstructuredGrid()
    grid.SetPoints(make_points(points))
    grid.SetCells(cell_type, cell_array)
    return add_arrays(grid, point_data, cell_data)


def bernstein_data(coefficients, name="f"):
    return {name: coefficients.mean(axis=1), name + "_bernstein": coefficients}


def make_image(values, spacing=(1, 1, 1), origin=(0, 0, 0), at_cells=False, name="f"):
    """`values` is indexed [k, j, i], and perhaps by component."""
    image = vtkImageData()
    image.SetDimensions(*(n + at_cells for n in values.shape[2::-1]))
    image.SetSpacing(*spacing)
    image.SetOrigin(*origin)
    arrays = {name: values.reshape((-1,) + values.shape[3:])}
    return add_arrays(image, None if at_cells else arrays, arrays if at_cells else None)


def sample_image(function, size, low=0.0, high=1.0):
    z, y, x = np.meshgrid(*[np.linspace(low, high, size)] * 3, indexing="ij")
    return make_image(function(x, y, z), [(high - low) / (size - 1)] * 3, [low] * 3)


def lattice_points(n):
    """The (n + 1)^3 points of the unit cube; x varies fastest."""
    return np.indices((n + 1,) * 3).reshape(3, -1)[::-1].T / n


def first_corners(n):
    return np.arange((n + 1) ** 3).reshape(n + 1, n + 1, n + 1)[:-1, :-1, :-1].ravel()


def cube_of_tetrahedra(n):
    """The unit cube as 6 n^3 tetrahedra, of both windings."""
    paths = [np.cumsum((0,) + steps) for steps in itertools.permutations((1, n + 1, (n + 1) ** 2))]
    return lattice_points(n), (first_corners(n)[:, None, None] + np.array(paths)).reshape(-1, 4)


def cube_of_hexahedra(n):
    row, layer = n + 1, (n + 1) ** 2
    square = np.array([0, 1, row + 1, row])
    return lattice_points(n), first_corners(n)[:, None] + np.concatenate([square, square + layer])


def jitter(points, amount, seed=0):
    """Moves points of the unit cube at random, but not off its faces."""
    steps = np.random.default_rng(seed).uniform(-amount, amount, points.shape)
    return points + steps * (np.abs(points - 0.5) < 0.5 - 1e-9)


def shuffle(points, cells, seed=0):
    """The same mesh with other point ids."""
    order = np.random.default_rng(seed).permutation(len(points))
    return points[order], np.argsort(order)[cells]


def unshare(points, cells):
    return points[cells].reshape(-1, 3), np.arange(cells.size).reshape(cells.shape)


def make_structured(points, n, point_data=None, cell_data=None):
    grid = vtkStructuredGrid()
    grid.SetDimensions(n + 1, n + 1, n + 1)
    grid.SetPoints(make_points(points))
    return add_arrays(grid, point_data, cell_data)


def make_blocks(*blocks):
    group = vtkMultiBlockDataSet()
    for number, block in enumerate(blocks):
        group.SetBlock(number, block)
    return group


def source(data):
    producer = simple.TrivialProducer()
    producer.GetClientSideObject().SetOutput(data)
    producer.UpdatePipeline()
    return producer


def save_series(mesh, steps, folder):
    """A file for each step's point arrays. Returns their reader."""
    names = [os.path.join(folder, f"step_{number}.vtu") for number in range(len(steps))]
    writer = vtkXMLUnstructuredGridWriter()
    writer.SetCompressorTypeToNone()
    writer.EncodeAppendedDataOff()
    for name, arrays in zip(names, steps):
        writer.SetInputData(add_arrays(mesh, arrays))
        writer.SetFileName(name)
        writer.Write()
    return simple.XMLUnstructuredGridReader(FileName=names)


def output(proxy):
    proxy.UpdatePipeline()
    return proxy.GetClientSideObject().GetOutputDataObject(0)


def point_array(data, name):
    return vtk_to_numpy(data.GetPointData().GetArray(name))


def cell_array(data, name):
    return vtk_to_numpy(data.GetCellData().GetArray(name))


def field_array(data, name):
    return vtk_to_numpy(data.GetFieldData().GetArray(name))


def geometry(mesh):
    """The points, and the ids of cells that all have one size."""
    ids = vtk_to_numpy(mesh.GetCells().GetConnectivityArray())
    return vtk_to_numpy(mesh.GetPoints().GetData()), ids.reshape(mesh.GetNumberOfCells(), -1)


def images(proxy, name="LineIntegral"):
    """A copy, indexed [view, j, i], and perhaps by band."""
    image = output(proxy)
    values = point_array(image, name)
    return values.reshape(image.GetDimensions()[::-1] + values.shape[1:]).copy()


def radiograph(data, beam, array="f", **properties):
    properties = {"Attenuation": ["POINTS", array], **beam, **properties}
    backend = "CPU" if properties.get("Projection") == "Pushbroom" else BACKEND
    return simple.Radiograph(Input=source(data) if hasattr(data, "GetDataObjectType") else data,
                             **{"Backend": backend, **properties})


def last_frame(proxy, time=None):
    """Of a radiograph, or of a display that has been rendered."""
    name = "LastFrame" if proxy.GetXMLName() == "Radiograph" else "ExactLastFrame"
    proxy.UpdatePipeline(*([] if time is None else [time]))
    proxy.UpdatePropertyInformation()
    return json.loads(proxy.GetPropertyValue(name))


@contextlib.contextmanager
def environment(name, value):
    before = os.environ.get(name)
    os.environ[name] = value
    try:
        yield
    finally:
        del os.environ[name]
        if before is not None:
            os.environ[name] = before


@functools.lru_cache(maxsize=None)
def _check_vector_path(name):
    image = make_image(np.ones((2, 2, 2)))
    ran = last_frame(radiograph(image, {"Resolution": [2, 2]}, Backend="CPU"))["vector_path"]
    assert ran == name, f"{name} was wanted, but {ran} ran"


@contextlib.contextmanager
def vector_path(name):
    """CELLRAY_SIMD is only a cap, so this checks that the kernels do not fall back."""
    with environment("CELLRAY_SIMD", name):
        _check_vector_path(name)
        yield


def without_mpi():
    """An environment in which a child does not take itself for a part of this MPI job."""
    return {name: value for name, value in os.environ.items()
            if not name.startswith(("OMPI_", "PMIX_", "ORTE_"))}


def run_on_ranks(ranks, script, *arguments, expected="^$"):
    """Returns what a script of this folder prints. It must end well, and log no complaint but in
    lines that match `expected`."""
    done = subprocess.run(
        ["mpiexec", "--oversubscribe", "--allow-run-as-root", "--mca", "btl", "self,vader",
         "--mca", "oob_tcp_if_include", "lo", "-n", str(ranks), "pvbatch",
         os.path.join(os.path.dirname(__file__), script), *arguments],
        env={**without_mpi(), "OMP_NUM_THREADS": "1", "OMPI_MCA_mpi_yield_when_idle": "1"},
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=240)
    complaints = [line for line in done.stdout.splitlines()
                  if re.search(COMPLAINT, line) and not re.search(expected, line)]
    assert done.returncode == 0 and not complaints, (
        f"{ranks} ranks ended with status {done.returncode}:\n{done.stdout}")
    return done.stdout


class Case(unittest.TestCase):
    """Fails on any error or warning that the test has not taken with `messages`."""

    def setUp(self):
        vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
        self.console = vtkOutputWindow.GetInstance()
        self.listen()
        self.addCleanup(self.finish)

    def listen(self):
        self.window = vtkStringOutputWindow()
        vtkOutputWindow.SetInstance(self.window)

    def messages(self):
        text = self.window.GetOutput()
        self.listen()
        return text

    def finish(self):
        unexpected = self.messages()
        # pvpython prints through the output window too.
        vtkOutputWindow.SetInstance(self.console)
        for view in simple.GetViews():
            simple.Delete(view)
        self.assertNotRegex(unexpected, "(ERROR|Warning): In")

    def assert_close(self, actual, expected, tolerance=1e-4, context=None):
        """Every value is within `tolerance` of the expected peak."""
        peak = np.abs(expected).max()
        self.assertGreater(peak, 0, context)
        self.assertLess(np.abs(actual - expected).max() / peak, tolerance, context)

    def assert_shows_box(self, data, function, tolerance=1e-4, beam=reference.BEAM, **properties):
        """The data fills the unit cube with function(x, y, z)."""
        result, bundle = radiograph(data, beam, **properties), reference.rays(beam)
        entry, exit_ = reference.cross_box(bundle)
        self.assert_close(images(result, "PathLength")[0], exit_ - entry, context=beam)
        self.assert_close(images(result)[0], reference.integrate_box(function, bundle), tolerance,
                          beam)

    def assert_steps_keep_geometry(self, reader, array):
        """Of the last three time steps. Each picture is that of a new filter."""
        def new_filter():
            return radiograph(reader, {"Resolution": [40, 40]}, array)

        def take(proxy, time):
            prepared = last_frame(proxy, time)["prepared_geometry"]
            image = proxy.GetClientSideObject().GetOutputDataObject(0)
            return point_array(image, "LineIntegral").copy(), prepared
        reader.UpdatePipeline()  # a filter's default geometry comes from the data
        kept, times = new_filter(), list(reader.TimestepValues)[-3:]
        pictures, prepared = zip(*(take(kept, time) for time in times))
        self.assertEqual(prepared, (True, False, False))
        self.assertGreater(np.abs(pictures[2] - pictures[1]).max(), 0)
        for time, picture in zip(times, pictures):
            np.testing.assert_array_equal(picture, take(new_filter(), time)[0])

    def assert_aborted(self, proxy):
        self.assertEqual(output(proxy).GetNumberOfPoints(), 0)
        # VTK's executive reports any request that is not met; the filter adds no error to that.
        self.assertNotRegex(self.messages(), r"(?m)^vtkCellRay")

    def assert_refused(self, proxy, *words):
        self.assertEqual(output(proxy).GetNumberOfPoints(), 0)
        text = self.messages()
        for word in ("ERROR",) + words:
            self.assertIn(word, text)
