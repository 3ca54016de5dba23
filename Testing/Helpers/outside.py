"""Runs programs as a user does: in a folder of their own, with none of the build's settings."""

import os
import pathlib
import subprocess
import tempfile
import unittest

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy

ROOT = pathlib.Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "docs/examples/installed"
BUILD = pathlib.Path(os.environ["CELLRAY_BUILD"])
CMAKE = pathlib.Path(os.environ["CELLRAY_CMAKE"])
PVPYTHON = os.environ["CELLRAY_PVPYTHON"]
COMMAND = BUILD / "bin/cellray"
CLEAN = {name: value for name, value in os.environ.items()
         if name not in ("PV_PLUGIN_PATH", "PYTHONPATH", "LD_LIBRARY_PATH")}
# Of a unit cube whose attenuation is 0.5.
CUBE_LEVEL = 255 * (1 - np.exp(-0.5))

# Prints the line integral through a cube of side 20, and the plugin's libraries that are in use.
MAIN_JOB = """
from paraview.simple import *
volume = Calculator(Input=Wavelet(), Function="0.5", ResultArrayName="f")
model = FitBernstein(Input=BCCGrid(Input=volume, Scalars="f", CellSize=5), Volume=volume,
                     Scalars="f", Degree=3)
print(Radiograph(Input=model, Attenuation="f", Resolution=[1, 1]).PointData["LineIntegral"]
      .GetRange()[0])
print(*{line.split(None, 5)[5] for line in open("/proc/self/maps") if "CellRay" in line}, sep="")
"""


def read_image(reader, path):
    """Indexed [view, j, i], and perhaps by band."""
    reader.SetFileName(str(path))
    reader.Update()
    image = reader.GetOutput()
    values = vtk_to_numpy(image.GetPointData().GetScalars())
    return values.reshape(image.GetDimensions()[::-1] + values.shape[1:]).copy()


def write_metaimage(path, values, **fields):
    header = {"ObjectType": "Image", "NDims": 3, "BinaryData": True,
              "DimSize": " ".join(map(str, values.shape[2::-1])), **fields,
              "ElementType": "MET_FLOAT", "ElementDataFile": "LOCAL"}
    path.write_bytes("".join(f"{name} = {value}\n" for name, value in header.items()).encode()
                     + values.astype("<f4").tobytes())


class Case(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.folder = pathlib.Path(folder.name).resolve()

    @classmethod
    def attempt(cls, *command, preexec_fn=None, **environment):
        return subprocess.run(
            list(map(str, command)), cwd=cls.folder, capture_output=True, text=True, timeout=300,
            preexec_fn=preexec_fn, env={**CLEAN, **{k: str(v) for k, v in environment.items()}})

    @classmethod
    def succeed(cls, *command, **environment):
        result = cls.attempt(*command, **environment)
        assert result.returncode == 0, f"{command} failed:\n{result.stdout}{result.stderr}"
        return result.stdout

    def check_main_job(self, printed, plugins):
        integral, *libraries = printed.strip().splitlines()
        self.assertAlmostEqual(float(integral), 10, delta=1e-4)
        self.assertEqual({pathlib.Path(path).parent for path in libraries}, {plugins / "CellRay"})

    def check_classes(self, printed):
        integral, level = map(float, printed.split())
        self.assertAlmostEqual(integral, 0.5, delta=1e-5)
        self.assertAlmostEqual(level, CUBE_LEVEL, delta=1)
