"""The manual's examples run and give what it shows, and its links lead somewhere."""

import contextlib
import glob
import importlib
import io
import os
import re
import runpy
import sys
import tempfile
import unittest
from unittest import mock

import numpy as np
from paraview import servermanager, simple
from vtkmodules.vtkIOImage import vtkMetaImageWriter

import reference
from support import (ROOT, Case, cell_array, cube_of_tetrahedra, field_array, geometry, images,
                     make_mesh, output, sample_image, source)
from viewing import assert_same_picture, read_png, screenshot

PAGES = [os.path.join(ROOT, "README.md")] + glob.glob(os.path.join(ROOT, "docs", "*.md"))
EXAMPLES = os.path.join(ROOT, "docs", "examples")
CT = os.environ.get("CELLRAY_CT")
needs_ct = unittest.skipUnless(CT, "CELLRAY_CT is not set")
sys.path.insert(0, EXAMPLES)
import cranium  # noqa: E402
import head_ct  # noqa: E402


def read(path):
    with open(path) as file:
        return file.read()


class InFolder(Case):
    """Each test starts with an empty folder and an empty pipeline."""

    def setUp(self):
        super().setUp()
        for proxy in reversed(simple.GetSources().values()):
            simple.Delete(proxy)
        stack = contextlib.ExitStack()
        self.addCleanup(stack.close)
        stack.enter_context(contextlib.chdir(stack.enter_context(tempfile.TemporaryDirectory())))


class Pages(InFolder):
    def run_script(self, page):
        names = {}
        exec(re.search(r"```python\n(.*?)```", read(os.path.join(ROOT, page)), re.S)[1], names)
        return names

    def test_the_readmes_script_gives_the_radiographs_of_the_voxels(self):
        volume = self.run_script("README.md")["volume"]
        stored = simple.OpenDataFile("xray.vti")
        voxels = simple.Radiograph(
            Input=simple.Clip(Input=volume, ClipType="Scalar", Value=150, Invert=0),
            AttenuationScale=0.001,
            ProjectionMatrices=field_array(output(stored), "ProjectionMatrices").ravel().tolist())
        self.assertEqual(images(stored).shape, (4, 512, 512))
        # The mesh's boundary only approximates that of the range.
        self.assertLess(np.linalg.norm(images(stored) - images(voxels)),
                        0.06 * np.linalg.norm(images(voxels)))

    def test_the_first_script_shows_the_isosurface(self):
        names = self.run_script("docs/first-steps.md")
        self.assert_close(names["views"], np.exp(-images(names["radiograph"])), 1e-6)
        exact, view = read_png("surface.png"), simple.GetActiveView()
        simple.HideAll(view)
        empty = screenshot(view)
        simple.Show(simple.Contour(Input=simple.Wavelet(), ContourBy="RTData", Isosurfaces=[200]))
        ours, theirs = ((picture != empty).any(axis=-1) for picture in (exact, screenshot(view)))
        self.assertTrue(0.02 < theirs.mean() < 0.5, "the surface is seen from outside")
        # Contour's triangles cut the corners of the trilinear surface.
        self.assertLess((ours != theirs).sum(), 0.01 * theirs.sum())

    def test_links(self):
        links = [(page, *link) for page in PAGES
                 for link in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", read(page))]
        self.assertGreater(len(links), len(PAGES))
        for page, target, anchor in links:
            path = os.path.join(os.path.dirname(page), target) if target else page
            self.assertTrue(os.path.exists(path), (page, target))
            if anchor:
                headings = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
                            for heading in re.findall(r"^#+ (.*)", read(path), re.M)]
                self.assertIn(anchor, headings, page)


class Examples(InFolder):
    """test_NAME runs docs/examples/NAME.py."""

    def run_example(self, *arguments, **constants):
        """As a program; or its main(), with constants that make the job smaller."""
        name = self.id().split(".test_")[-1]
        if constants:
            with mock.patch.multiple(importlib.import_module(name), **constants):
                sys.modules[name].main(*arguments)
        else:
            with mock.patch.object(sys, "argv", [name, *arguments]):
                runpy.run_path(os.path.join(EXAMPLES, name + ".py"), run_name="__main__")

    def assert_as_in_manual(self, name):
        made, shown = (read_png(os.path.join(folder, name))
                       for folder in (".", os.path.join(ROOT, "docs", "images")))
        assert_same_picture(self, made, shown, name)

    def test_none_is_left_out(self):
        texts = {os.path.basename(path)[:-3]: read(path)
                 for path in glob.glob(os.path.join(EXAMPLES, "*.py"))}
        programs = {name for name, text in texts.items() if "__main__" in text}
        self.assertEqual({name[5:] for name in vars(Examples) if name.startswith("test_")},
                         programs | {"none_is_left_out"})
        imported = re.findall(r"^import (\w+)$", "".join(map(texts.get, programs)), re.M)
        self.assertLessEqual(set(texts), programs.union(imported))

    def test_stock_and_exact(self):
        self.run_example("shells.png")
        self.assert_as_in_manual("shells.png")

    def test_reconstructions(self):
        self.run_example("reconstructions.png")
        self.assert_as_in_manual("reconstructions.png")

    @needs_ct
    def test_isosurfaces(self):
        self.run_example(CT, ".")
        self.assert_as_in_manual("marschner-lobb.png")
        self.assert_as_in_manual("skull.png")

    @needs_ct
    def test_angiogram(self):
        self.run_example(CT, "angiogram.png")
        self.assert_as_in_manual("angiogram.png")

    @needs_ct
    def test_head_ct(self):
        self.run_example(CT, ".")
        stored = simple.Radiograph(Input=simple.OpenDataFile("head.vtu"), **head_ct.LATERAL_VIEW)
        self.assert_close(images(stored), images(simple.FindSource("Radiograph")))
        simple.Delete(simple.GetActiveView())
        servermanager.LoadState("head.pvsm")
        shown = read_png("view.png")
        self.assertGreater((shown > 100).mean(), 0.1)
        assert_same_picture(self, screenshot(simple.GetRenderViews()[0]), shown, "view.png")

    @needs_ct
    def test_head_atlas(self):
        """With three subjects, on a CT that has a sixty-fourth of the voxels."""
        subset = simple.ExtractSubset(Input=source(cranium.read(CT)), VOI=[0, 255, 0, 255, 0, 107],
                                      SampleRateI=4, SampleRateJ=4, SampleRateK=4)
        printed = io.StringIO()
        with mock.patch("cranium.read", return_value=output(subset)), \
                contextlib.redirect_stdout(printed):
            self.run_example(CT, ".", SUBJECTS=3, STARTS=1, LEFT_OUT=[0],
                             METRICS=["Gradient Correlation"])
        rigid, deformable = map(float, re.search(
            r"rigid (\S+) mm, deformable (\S+) mm", printed.getvalue()).groups())
        self.assertLess(deformable, rigid / 2)
        self.assertIn("voxels, Gradient Correlation: 1 under 0.5 mm", printed.getvalue())
        self.assertEqual(field_array(output(simple.OpenDataFile("atlas.vtu")), "ShapeModeCount"), 2)

    def test_fit_function(self):
        self.run_example("torus.vtu")
        mesh = output(simple.OpenDataFile("torus.vtu"))
        u = np.random.default_rng(0).dirichlet(np.ones(4), 20)
        points, cells = geometry(mesh)
        x, y, z = np.moveaxis(u @ points[cells], -1, 0)
        across = np.hypot(x, y)
        torus = ((across - 20) ** 2 + z * z - 64) * ((across + 20) ** 2 + z * z - 64) / 20 ** 4
        # Between the samples, the image is higher by a twelfth of the Laplacian on average.
        torus += (20 * (across ** 2 + z * z) + 12 * 336 - 16 * 400) / 20 ** 4 / 12
        self.assert_close(cell_array(mesh, "Torus_bernstein") @ reference.bernstein_basis(35, u).T,
                          torus, 1e-3)

    def test_carry_mesh(self):
        paths = ["master.vtu", "field.mha", "subject.mha", "result.vtu"]
        master, cells = cube_of_tetrahedra(2)
        simple.SaveData(paths[0], source(make_mesh(master, cells)))
        for path, function in ((paths[1], lambda x, y, z: np.stack([y, z, -x], -1) / 8),
                               (paths[2], lambda x, y, z: 1 + x - 2 * z)):
            image, writer = sample_image(function, 9, -0.5, 1.5), vtkMetaImageWriter()
            image.GetPointData().SetActiveScalars("f")
            writer.SetInputData(image)
            writer.SetFileName(path)
            writer.Write()
        self.run_example(*paths)
        result = output(simple.OpenDataFile(paths[3]))
        points = master + master[:, [1, 2, 0]] * [1, 1, -1] / 8
        self.assert_close(geometry(result)[0], points, 1e-6)
        self.assert_close(cell_array(result, "MetaImage"),
                          1 + points[cells].mean(axis=1) @ [1, 0, -2], 1e-5)


if __name__ == "__main__":
    unittest.main()
