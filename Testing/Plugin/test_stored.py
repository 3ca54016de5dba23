"""What users stored with a release opens in every later one. That release wrote the files in
Data/Stored: never change them, or what is expected of them here."""

import contextlib
import gzip
import os
import tempfile
import unittest

import numpy as np
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy

import reference
from support import ROOT, Case, cell_array, field_array, images, output, radiograph
from tubes import chords, cross, frustum, lengths
from viewing import assert_same_picture, read_png, screenshot

FOLDER = os.path.join(ROOT, "Data", "Stored", "0.1.0")
F = ["POINTS", "f"]
BEAM = {"Isocenter": [0.2, -0.1, 0.3], "Direction": [0.2, 1, -0.1], "ViewUp": [0.1, 0, 1],
        "SourceToIsocenter": 30, "SourceToDetector": 40, "DetectorSize": [15, 14]}
MATRICES = [2, 0, 0, 7.5, 0, 2, 0, 5.5, 0, 0, 0, 1]

# The filters of state.pvsm.gz, by their names in it. Between them, no property has its default.
FILTERS = {
    "grid": {"Scalars": F, "CellSize": 2.5, "ValueRange": [0.3, 2], "FitBoundary": 1},
    "fit": {"Scalars": F, "Degree": 2, "Continuous": 1, "Bounded": 1},
    "fit as cells": {"Scalars": F, "Degree": 4, "OutputCells": "Bezier"},
    "lattice": {"Scalars": F, "CellSize": 1.6},
    "mitchell": {"Scalars": F, "Kernel": "Mitchell-Netravali", "MitchellB": 0.5, "MitchellC": 0.25,
                 "ValueRange": [0.7, 2], "OutputCells": "Bezier"},
    "gaussian": {"Scalars": F, "Kernel": "Gaussian", "StandardDeviation": 0.55, "KernelRadius": 2,
                 "ValueRange": [0.5, 2]},
    "tree": {"FileName": "fork.swc"},
    "vessels": {"Curve": "Spline", "SectionLength": 0.7, "Radius": ["POINTS", "Radius"],
                "RadiusScale": 1.5, "Expression": "all - 2", "Attenuation": 0.8},
    "ellipses": {"Curve": "Hermite", "StartTangent": [1, 2, 0], "EndTangent": [0, 2, 1],
                 "RadiusRange": [0.8, 0.4], "RadiusInterpolation": "Parameter",
                 "Contour": "Ellipse", "EllipseRatio": 0.7, "EndEllipseRatio": 0.3,
                 "ContourAngle": 20, "Twist": 90, "Method": "Droplets", "DropletSpacing": 0.1,
                 "Exclusion": 0},
    "triangles": {"Curve": "Hermite", "Tangents": ["POINTS", "tangent"], "Contour": "Polygon",
                  "ContourPoints": [1, 0, -1, 1, -1, -1], "EndContourPoints": [2, 0, 0, 1, 0, -1],
                  "Method": "Droplets", "DropletSpacing": 0.1},
    "atlas": {"Alignment": "Rigid", "NumberOfModes": 2, "Density": F, "NumberOfDensityModes": 1},
    "instance": {"Weights": [0.8, -0.5], "DensityWeights": [0.3]},
    "targets": {**BEAM, "Attenuation": F, "Projection": "Parallel", "Resolution": [96, 88],
                "NumberOfViews": 2, "AngleStep": 70},
    "glow": {**BEAM, "Attenuation": ["POINTS", "v"], "Component": 1, "AttenuationScale": 0.5,
             "Units": "Hounsfield", "WaterAttenuation": 0.3, "Emission": F, "Backlight": 0.25,
             "Spectrum": [2], "Tolerance": 0.01, "Projection": "Pinhole", "Resolution": [16, 12],
             "Backend": "OpenGL"},
    "by matrix": {"Attenuation": F, "Reconstruction": "Sheared Trilinear", "Resolution": [16, 12],
                  "ProjectionMatrices": MATRICES},
    "registration": {
        **BEAM, "Attenuation": F, "NumberOfModes": 2, "TargetArray": ["POINTS", "LineIntegral"],
        "MaskArray": "Transmission", "Polarity": "Dense Is Bright",
        "InitialTranslation": [0.1, -0.1, 0.2],
        "InitialRotation": [1, 2, -1], "InitialWeights": [0.2],
        "InitialTransform": [1, 0, 0, 0.1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1],
        "MaximumTranslation": [1, 2, 3], "MaximumRotation": [10, 15, 20], "MaximumWeight": 3,
        "ShapePenalty": 0.001, "WorkingResolution": 96, "NumberOfLevels": 2,
        "MaximumEvaluations": 900, "MinimumCorrelation": 0.8, "Projection": "Parallel",
        "AngleStep": 70},
    "mirrored": {"Attenuation": F, "Units": "Hounsfield", "FlipHorizontally": 1,
                 "FlipVertically": 1, "Metric": "Mutual Information",
                 "ProjectionMatrices": MATRICES},
}
# Their displays, which are all Exact Volume.
DISPLAYS = {
    "fit": {"ExactShading": "Phong", "ExactClip": 1, "ExactClipOrigin": [-5, 5, 1],
            "ExactClipNormal": [1, 0, 1], "ExactTolerance": 0.02, "ExactBackend": "OpenGL",
            "ScalarOpacityUnitDistance": 1.5},
    "lattice": {"ExactMode": "Isosurface", "ExactIsovalues": [0.4, 0.7], "Opacity": 0.6,
                "ExactReconstruction": "Box Spline", "ExactBackend": "CPU"},
    "image": {"ExactMode": "Maximum", "UseSeparateOpacityArray": 1,
              "OpacityArrayName": ["POINTS", "v"], "OpacityComponent": 1},
    "vessels": {"ExactMode": "X-Ray", "ExactAttenuationScale": 0.9, "ExactXRayColor": [1, 0.6, 0]},
}
# The filters whose radiographs by BEAM, or own pictures, are in results.npz.
PICTURED = {"fit": "f", "fit as cells": "f", "lattice": "f", "mitchell": "f", "gaussian": "f",
            "vessels": "Attenuation", "ellipses": "Attenuation", "triangles": "Attenuation",
            "instance": "f"}


def cubic(x, y, z):
    return 1 + x * y * z + 2 * x * x * y - z ** 3


def tent(x, y, z):
    """One at the centre of the unit cube, and linear from there to each face."""
    return 1 - 2 * np.maximum(np.maximum(abs(x - 0.5), abs(y - 0.5)), abs(z - 0.5))


def stored(name):
    return simple.OpenDataFile(os.path.join(FOLDER, name))


def take_results():
    results = {name: images(radiograph(simple.FindSource(name), BEAM, array, Resolution=[16, 12]))
               for name, array in PICTURED.items()}
    results["glow"] = images(simple.FindSource("glow"), "Intensity")
    results["by matrix"] = images(simple.FindSource("by matrix"))
    return results


class Files(Case):
    def test_a_bernstein_field(self):
        self.assert_shows_box(stored("bernstein.vtu"), cubic, Attenuation=["CELLS", "f"])

    def test_its_keys_still_tell_a_cut(self):
        """A cell with two points swapped has the wrong key, and nothing else that is wrong."""
        mesh = output(stored("bernstein.vtu"))
        ids = vtk_to_numpy(mesh.GetCells().GetConnectivityArray())
        ids[[0, 1]] = ids[[1, 0]]
        self.assert_refused(radiograph(mesh, reference.BEAM), "Clip")

    def test_a_lattice(self):
        """One cube, whose corners hold x + 2 y, and whose centre is higher by one."""
        lattice, bundle = stored("lattice.vti"), reference.rays(reference.BEAM)
        self.assert_close(cell_array(output(lattice), "f_bcc"), 2.5, 1e-6)
        entry, exit_ = reference.cross_box(bundle)
        x, y, z = np.moveaxis([bundle.at(entry + share * (exit_ - entry))
                               for share in (np.arange(400) + 0.5) / 400], -1, 0)
        self.assert_close(images(radiograph(lattice, reference.BEAM))[0],
                          (x + 2 * y + tent(x, y, z)).mean(axis=0) * (exit_ - entry))

    def test_round_cylinders_with_an_expression(self):
        """A cone less a rod, of attenuation 3."""
        bundle = reference.rays(reference.BEAM)
        cone = cross(frustum(*np.array([[0.1, 0.2, 0.1], [0.8, 0.7, 1]]), [0.3, 0.1]), bundle)
        rod = cross(frustum(*np.array([[0, 0.6, 0.5], [1, 0.4, 0.6]]), 0.15), bundle)
        self.assert_close(chords(stored("cylinders.vtp"), reference.BEAM),
                          3 * (lengths([cone, rod]) - lengths([rod])))

    def test_cylinders_with_a_contour(self):
        """A box of 1 x 0.5 x 1, which its contour's angle has turned from x to y."""
        entry, exit_ = reference.cross_box(reference.rays(reference.BEAM), [0.25, 0, 0],
                                           [0.75, 1, 1])
        self.assert_close(chords(stored("prism.vtp"), reference.BEAM), exit_ - entry)


class State(Case):
    def setUp(self):
        super().setUp()
        for proxy in simple.GetSources().values():
            simple.Delete(proxy)
        # The state names fork.swc by a relative path.
        self.enterContext(contextlib.chdir(FOLDER))
        with tempfile.NamedTemporaryFile(suffix=".pvsm") as plain:
            with gzip.open("state.pvsm.gz") as packed:
                plain.write(packed.read())
            plain.flush()
            servermanager.LoadState(plain.name)
        self.view, = simple.GetRenderViews()

    def assert_holds(self, proxy, properties, context):
        for name, expected in properties.items():
            value = getattr(proxy, name)
            self.assertEqual(list(value) if isinstance(expected, list) else value, expected,
                             (context, name))

    def test_the_properties_are_as_they_were_set(self):
        for name, properties in FILTERS.items():
            self.assert_holds(simple.FindSource(name), properties, name)
        for name, properties in DISPLAYS.items():
            self.assert_holds(simple.GetDisplayProperties(simple.FindSource(name), self.view),
                              {"Representation": "Exact Volume", **properties}, name)

    def test_the_filters_give_what_they_gave(self):
        expected = np.load("results.npz")
        for name, picture in take_results().items():
            with self.subTest(name):
                self.assert_close(picture, expected[name])

    def test_the_registration_finds_the_instance(self):
        found = output(simple.FindSource("registration"))
        self.assert_close(field_array(found, "Weights"), FILTERS["instance"]["Weights"], 0.1)
        self.assert_close(field_array(found, "Transform"), np.eye(4), 0.05)

    def test_the_view_shows_what_it_showed(self):
        assert_same_picture(self, screenshot(self.view, ImageResolution=[200, 200]),
                            read_png("view.png"), "view.png")


if __name__ == "__main__":
    unittest.main()
