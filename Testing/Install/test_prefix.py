"""`cmake --install`, to a prefix that is then moved."""

import os
import shutil
import sys
import unittest

import numpy as np
from vtkmodules.vtkIOImage import vtkPNGReader

from outside import (BUILD, CMAKE, COMMAND, CUBE_LEVEL, EXAMPLES, MAIN_JOB, PVPYTHON, ROOT, Case,
                     read_image)


class Prefix(Case):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.succeed(CMAKE, "--install", BUILD, "--prefix", cls.folder / "first")
        cls.prefix = (cls.folder / "first").rename(cls.folder / "moved prefix")

    def build_example(self, name):
        shutil.copytree(EXAMPLES / name, self.folder / name, ignore=shutil.ignore_patterns(".*"))
        self.succeed(CMAKE, "-S", name, "-B", f"{name}/build", f"-DCMAKE_PREFIX_PATH={self.prefix}",
                     PATH=os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"])
        self.succeed(CMAKE, "--build", f"{name}/build")
        return self.folder / name / "build"

    def test_nothing_leads_back_to_the_source_or_the_build(self):
        for path in filter(os.path.isfile, self.prefix.rglob("*")):
            # A library names its sources in its messages.
            text = (self.succeed("readelf", "-d", path) if path.suffix in (".so", ".a")
                    else path.read_text())
            for tree in (ROOT, BUILD):
                self.assertNotIn(f"{tree}/", text, path)

    def test_public_headers_are_complete_and_alone(self):
        headers = sorted(self.prefix.rglob("*.h"))
        core = {path.name for path in (ROOT / "Core/include/cellray").iterdir()}
        self.assertEqual({path.name for path in headers if not path.name.startswith("vtk")}, core)
        for header in headers:
            for line in header.read_text().splitlines():
                if line.startswith('#include "') and "CellRay" in line or line.endswith(
                        tuple(f'"{name}"' for name in core)):
                    self.assertTrue((header.parent / line.split('"')[1]).exists(), (header, line))

    def test_the_core_is_the_only_archive(self):
        self.assertEqual([path.name for path in self.prefix.rglob("*.a")], ["libcellray_core.a"])

    def test_plugin(self):
        plugins = self.prefix / "lib/cellray/plugins"
        self.check_main_job(self.succeed(PVPYTHON, "-c", MAIN_JOB, PV_PLUGIN_PATH=plugins), plugins)

    def test_command(self):
        (self.folder / "link").symlink_to(self.prefix / "bin/cellray")
        self.succeed("./link", "radiograph", ROOT / "Data/tree.swc", "-o", "tree.png")
        self.succeed(COMMAND, "radiograph", ROOT / "Data/tree.swc", "-o", "built.png")
        installed, built = (read_image(vtkPNGReader(), self.folder / name)
                            for name in ("tree.png", "built.png"))
        self.assertEqual(np.ptp(built), 255)
        np.testing.assert_array_equal(installed, built)

    def test_python_classes(self):
        path = f"{self.prefix}/lib/cellray/python:{os.environ['PYTHONPATH']}"
        self.check_classes(self.succeed(sys.executable, EXAMPLES / "classes.py", PYTHONPATH=path))

    def test_c_program(self):
        build = self.build_example("c")
        self.assertNotIn("VTK_DIR", (build / "CMakeCache.txt").read_text())
        y, x = (np.indices((4, 4)) + 0.5) / 4
        np.testing.assert_allclose(np.loadtxt(self.succeed(build / "tetrahedron").splitlines()),
                                   np.maximum(1 - x - y, 0) ** 2, atol=2e-6)
        composite, surface = np.loadtxt(self.succeed(build / "sphere").splitlines())
        x, z = np.arange(-4, 5) / 4.5, np.linspace(-1, 1, 2001)[:, None]
        thickness = np.maximum(1 - np.hypot(x, z), 0).sum(axis=0) / 1000
        np.testing.assert_allclose(composite, -255 * np.expm1(-thickness), atol=1.5)
        np.testing.assert_array_equal(surface, 255 * (np.abs(x) < 0.5))

    def test_vtk_program(self):
        self.assertAlmostEqual(float(self.succeed(self.build_example("vtk") / "cube")), CUBE_LEVEL,
                               delta=1)


unittest.main()
