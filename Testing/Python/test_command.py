"""`cellray radiograph`, against closed forms."""

import os
import resource
import signal
import subprocess
import unittest

import numpy as np
from vtkmodules import vtkIOImage

from outside import CLEAN, COMMAND, ROOT, Case, read_image, write_metaimage

PARALLEL = "--projection parallel --resolution 5 3 --detector-size 2 2"
# The centres of those pixels, as seen along -z, for the cube from 0 to 2.
X, Y = np.meshgrid((np.arange(5) + 0.5) * 2 / 5, (np.arange(3) + 0.5) * 2 / 3)
# Through f = x + 2 y + 4 z, and then with the beam turned to -x.
RAMP = np.array([2 * X + 4 * Y + 8, 2 + 4 * Y + 8 * (2 - X)])
TETRAHEDRON = """# vtk DataFile Version 3.0
One tetrahedron
ASCII
DATASET UNSTRUCTURED_GRID
POINTS 4 double
0 0 0  6 0 0  0 6 0  0 0 6
CELLS 1 5
4 0 1 2 3
CELL_TYPES 1
10
CELL_DATA 1
FIELD arrays 2
bands 2 1 double
0.1 0.3
glow 1 1 double
2
"""


class Command(Case):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        z, y, x = np.indices((3, 3, 3))
        write_metaimage(cls.folder / "ramp.mha", x + 2 * y + 4 * z)
        write_metaimage(cls.folder / "bands.mha", np.ones((2, 2, 2, 2)), ElementNumberOfChannels=2)
        (cls.folder / "tetrahedron.vtk").write_text(TETRAHEDRON)

    def expose(self, flags):
        result = self.attempt(COMMAND, "radiograph", "-o", "out.mha", *flags.split())
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        self.printed = result.stdout
        return read_image(vtkIOImage.vtkMetaImageReader(), self.folder / "out.mha")

    def refuse(self, flags, words, status=1, **settings):
        (self.folder / "kept.tif").write_text("as before")
        before = sorted(os.listdir(self.folder))
        result = self.attempt(COMMAND, "radiograph", "-o", "kept.tif", *flags.split(), **settings)
        self.assertRegex(result.stderr, rf"\Acellray: .*{words}.*\n\Z")
        self.assertEqual(result.returncode, status)
        self.assertEqual(sorted(os.listdir(self.folder)), before)
        self.assertEqual((self.folder / "kept.tif").read_text(), "as before")

    def test_every_format_holds_the_same_views(self):
        pixels = self.expose(f"ramp.mha {PARALLEL} --number-of-views 2 --angle-step 90 -o out.tif "
                             "-o out.png --window 12 20")
        np.testing.assert_allclose(pixels, RAMP, rtol=1e-5)
        self.assertIn("Exposing 100%\nWrote out.mha\n", self.printed)
        # This reader leaves a TIFF's top row first.
        np.testing.assert_array_equal(
            read_image(vtkIOImage.vtkTIFFReader(), self.folder / "out.tif")[:, ::-1], pixels)
        for view in range(2):
            np.testing.assert_allclose(
                read_image(vtkIOImage.vtkPNGReader(), self.folder / f"out_000{view}.png")[0],
                255 * ((RAMP[view] - 12) / 8).clip(0, 1), atol=0.501)

    def test_units_and_voxels(self):
        pixels = self.expose("ramp.mha --quiet --voxels --units hounsfield --water-attenuation 0.1 "
                             "--resolution 1 1 --direction -1e0 0 0 --quantity transmission")
        np.testing.assert_allclose(pixels, np.exp(-0.1 * 3 * 1.007), rtol=1e-5)
        self.assertEqual(self.printed, "")

    def test_a_mesh_that_shines_in_two_bands(self):
        pixels = self.expose("tetrahedron.vtk --attenuation bands --emission glow --backlight 0 "
                             "--spectrum 1 2 --resolution 1 1 --isocenter 1 2 0")
        mu = np.array([0.1, 0.3])
        np.testing.assert_allclose(pixels, 2 / mu * (1 - np.exp(-3 * mu)) @ [1, 2], rtol=1e-5)

    def test_saved_matrices_give_the_same_views(self):
        pixels = self.expose("ramp.mha --resolution 9 7 --number-of-views 2 --save-matrices p.txt")
        path = self.folder / "p.txt"
        path.write_text("# views\r\n" + path.read_text().replace(" ", ", "), encoding="utf-16")
        np.testing.assert_allclose(
            self.expose("ramp.mha --resolution 9 7 --projection-matrices p.txt"), pixels, atol=1e-4)

    def test_bad_flags(self):
        (self.folder / "short.txt").write_text("1 2 3 4\n")
        self.refuse("ramp.mha --isocenter 0 nan 0", "not a finite number", 2)
        self.refuse("ramp.mha --resolution 9 1e10", "not a whole number", 2)
        self.refuse("ramp.mha --resolution 9 999999", "65536")
        self.refuse("ramp.mha --direction 0 1 0", "--direction is parallel to --view-up")
        self.refuse("ramp.mha --attenuation density", "no array density. It has: MetaImage")
        self.refuse("ramp.mha --projection-matrices short.txt", "4 numbers, not 12")
        self.refuse("ramp.mha -o out.jpg", "must end in")
        self.refuse("ramp.mha -o ramp.mha", "it is the input")
        self.refuse("ramp.mha -o nowhere/out.png", "No such file")
        self.refuse("bands.mha", "2 energy bands")

    def test_bad_files(self):
        files = {"cut.mha": (self.folder / "ramp.mha").read_bytes()[:-9], "empty.vtu": b"",
                 "cut.vtk": TETRAHEDRON[:-18].encode(), "text.nii": b"not a scan",
                 "cut.nrrd": b"NRRD0004\ntype: uchar\ndimension: 3\nsizes: 2 2 2\n"
                             b"encoding: raw\n\n1"}
        for name, content in files.items():
            (self.folder / name).write_bytes(content)
        for name in (*files, "missing.mha", str(ROOT / "Data")):
            with self.subTest(name):
                self.refuse(name, "cannot read " + name)

    def test_no_file_changes_if_one_cannot_be_written(self):
        # The TIFF fits, and the MetaImage, whose header is longer, does not.
        size = 8 + 128 + 4 * 100 * 100
        self.refuse("ramp.mha --resolution 100 100 -o new.mha", "cannot write new.mha: File too",
                    preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))

    def test_a_signal_stops_the_work(self):
        before = sorted(os.listdir(self.folder))
        with subprocess.Popen(
                [COMMAND, "radiograph", "ramp.mha", "-o", "long.mha", "--number-of-views", "200"],
                cwd=self.folder, env=CLEAN, text=True, stdout=subprocess.PIPE,
                stderr=subprocess.PIPE) as process:
            next(line for line in process.stdout if line.startswith("Exposing"))
            process.terminate()
            self.assertEqual(process.stderr.read(), "cellray: stopped by SIGTERM\n")
        self.assertEqual(process.returncode, -signal.SIGTERM)
        self.assertEqual(sorted(os.listdir(self.folder)), before)


unittest.main()
