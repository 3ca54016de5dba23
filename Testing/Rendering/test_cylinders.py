"""The X-rays of generalised cylinders, by both methods."""

import unittest

import numpy as np
from paraview import simple

import reference
from support import VECTOR_PATHS, Case, images, radiograph, source, vector_path
from tubes import (METHODS, ball, chords, cross, frustum, lengths, round_tube, sweep, union,
                   vessel_tree, volume)
from viewing import assert_baseline

BEAM = reference.beam(Resolution=[45, 37], DetectorSize=[2.2, 2])
ROD = np.array([[0.1, 0.2, 0.1], [0.8, 0.7, 1]])
CROSS = [[-3, 0, 0], [3, 0, 0]], [[0, -3, 0], [0, 3, 0]]
BRANCH = ([[0.5, -0.1, 0.5], [0.5, 0.5, 0.5]], [[0.5, 0.5, 0.5], [0.25, 0.8, 0.5], [0.1, 1.1, 0.5]],
          [[0.5, 0.5, 0.5], [0.7, 0.8, 0.5], [1.1, 0.7, 0.5]])


def levels(*pictures, white):
    row = np.clip(np.hstack(pictures) / white, 0, 1)
    return np.repeat(np.round(255 * row)[..., None], 3, axis=-1)


def difference(actual, expected):
    """The root mean square, as a share of the expected one's."""
    return np.linalg.norm(actual - expected) / np.linalg.norm(expected)


class Exact(Case):
    def assert_shows(self, cylinders, solids, beam=BEAM, tolerance=1e-5):
        self.assert_close(chords(cylinders, beam), union(solids, reference.rays(beam)), tolerance,
                          beam)

    def test_the_chords_of_a_rod_and_of_cones(self):
        for radii in (0.2, [0.3, 0.1], [0, 0.9]):
            cone = sweep(ROD, radius=radii)
            for beam in [{**BEAM, "Projection": kind} for kind in reference.PROJECTIONS] + [
                    {**BEAM, "SourceToIsocenter": 0.1, "SourceToDetector": 0.5},
                    {**BEAM, "Direction": (ROD[0] - ROD[1]).tolist(), "Projection": "Parallel"}]:
                expected = union([frustum(*ROD, radii)], reference.rays(beam))
                for cone.SectionLength, path in zip((0, 0.3, 0.01), VECTOR_PATHS):
                    with vector_path(path):
                        self.assert_close(chords(cone, beam), expected, 1e-5, (radii, beam, path))

    def test_rays_along_the_axis_and_in_the_planes_between_sections(self):
        beam = {"Projection": "Parallel", "Isocenter": [0, 0, 0], "ViewUp": [0, 1, 0],
                "DetectorSize": [2.125, 2.125], "Resolution": [17, 17]}
        x, y = np.meshgrid(*[np.linspace(-1, 1, 17)] * 2)
        for slope in (0, 0.2):
            cone = sweep([[0, 0, -2], [0, 0, 2]], radius=[0.7 - 2 * slope, 0.7 + 2 * slope],
                         SectionLength=0.125)
            self.assert_close(chords(cone, {**beam, "Direction": [-1, 0, 0]}),
                              2 * np.sqrt(np.maximum((0.7 - slope * x) ** 2 - y**2, 0)))
            self.assert_close(chords(cone, {**beam, "Direction": [0, 0, 1]}),
                              np.clip(2 + (0.7 - np.hypot(x, y)) / (slope + 1e-30), 0, 4))

    def test_any_scale_and_place(self):
        line = np.array(BRANCH[2])
        expected = union(round_tube(line, 0.15), reference.rays(BEAM))
        for scale, shift in ((1e-9, 0), (1e9, 0), (1, 1e7)):
            tube = sweep(line * scale + shift, radius=0.15 * scale)
            beam = reference.moved_beam(BEAM, scale, shift)
            self.assert_close(chords(tube, beam) / scale, expected)

    def test_bends_of_any_angle_have_no_seam_and_no_gap(self):
        for degrees in (1e-7, 20, 90, 170, 180):
            turn = np.radians(degrees)
            line = 0.5 + 0.5 * np.array([[-1, 0, 0], [0, 0, 0], [np.cos(turn), np.sin(turn), 0]])
            parted = [[line[:2], line[1:]], [line[1::-1], line[1:]]] if degrees < 180 else []
            for lines in [[line], [line[[0, 1, 1, 2]]]] + parted:
                self.assert_shows(sweep(*lines, radius=0.2), round_tube(line, 0.2))

    def test_a_line_that_is_given_twice_adds_nothing(self):
        line = np.array(BRANCH[2])
        for lines in ([line, line], [line, line[::-1]], [line[:2], line[:2], line[1:]]):
            self.assert_shows(sweep(*lines, radius=0.15), round_tube(line, 0.15))

    def test_a_branch_and_a_closed_line(self):
        claw = [[[0.5, 0.5, 0.5], end] for end in ([1, 0.5, 0.9], [0.2, 1, 0.9], [0.2, 0, 0.9])]
        self.assert_shows(sweep(*claw, radius=0.15),
                          [ball([0.5] * 3, 0.15)] + [frustum(*line, 0.15) for line in claw])
        ring = np.eye(3)[[0, 1, 2, 0]]
        self.assert_shows(sweep(ring, radius=0.15), round_tube(ring, 0.15) + [ball(ring[0], 0.15)])

    def test_ellipses_and_polygons(self):
        cos, sin = np.cos(np.radians(30)), np.sin(np.radians(30))
        self.assert_shows(
            sweep(ROD, radius=[0.4, 0.1], Contour="Ellipse", EllipseRatio=0.4, ContourAngle=30),
            [frustum(*ROD, [0.4, 0.1],
                     lambda x, y: np.hypot(cos * x + sin * y, (cos * y - sin * x) / 0.4))])
        # An L is two boxes that overlap.
        corners = [-1, -1, 3, -1, 3, 1, 1, 1, 1, 2, -1, 2]
        boxes = [lambda x, y: np.max([-x, x / 3, y, -y], axis=0),
                 lambda x, y: np.max([-x, x, y / 2, -y], axis=0)]
        for kind in reference.PROJECTIONS:
            self.assert_shows(
                sweep(ROD, radius=[0.15, 0.05], Contour="Polygon", ContourPoints=corners,
                      SectionLength=0.4),
                [frustum(*ROD, [0.15, 0.05], box) for box in boxes], {**BEAM, "Projection": kind})

    def test_a_contour_goes_round_a_bend(self):
        """By Pappus, the outer half of a square sweeps its area times the way of its centre. The
        inner halves of the two legs share a cube."""
        for lines in ([[[0, 0, 5], [0, 0, 0], [5, 0, 0]]],
                      [[[0, 0, 5], [0, 0, 0]], [[0, 0, 0], [5, 0, 0]]]):
            self.assert_close(volume(sweep(*lines, radius=1, Contour="Polygon")),
                              40 - 2 + 2 * np.pi / 4, 1e-3)

    def test_expressions(self):
        random = np.random.default_rng(3)
        rods = 0.5 + random.normal(0, 0.05, (5, 1, 3)) + 0.6 * reference.unit(
            random.normal(size=(5, 1, 3))) * [[-1], [1]]
        crossings = [cross(frustum(*rod, 0.2), reference.rays(BEAM)) for rod in rods]
        tubes = sweep(*rods, radius=0.2)
        for tubes.Expression, rule in (
                (" ", lambda a, b, c, d, e: a | b | c | d | e), ("3", lambda a, b, c, d, e: d),
                ("0 | 1 & 2", lambda a, b, c, d, e: a | (b & c)),
                ("0 - 1 - 2 | 3", lambda a, b, c, d, e: (a & ~b & ~c) | d),
                ("0 - (1 - 2)", lambda a, b, c, d, e: a & ~(b & ~c)),
                ("all minus 1..3", lambda a, b, c, d, e: (a | e) & ~(b | c | d)),
                ("(0 ∪ 1) ∩ (1 + 2) \\ 4 * 3", lambda a, b, c, d, e: (a | b) & (b | c) & ~(e & d))):
            expected = lengths(crossings, lambda inside, axis: rule(*inside))
            tubes.Method = "Exact"
            self.assert_close(chords(tubes, BEAM), expected, 1e-5, tubes.Expression)
            tubes.Method, tubes.DropletSpacing = "Droplets", 0.008
            self.assertLess(difference(chords(tubes, BEAM), expected), 0.06, tubes.Expression)
        tubes.Method, tubes.Expression, tubes.Exclusion = "Exact", "", 0
        self.assert_close(chords(tubes, BEAM), lengths(crossings, np.sum), 1e-5)
        tubes.Expression = "1 - 1"
        self.assertFalse(chords(tubes, BEAM).any())
        self.assertIn("Expression", self.messages())


class BothMethods(Case):
    def test_the_volumes_of_two_crossing_rods(self):
        rod, common = 6 * np.pi, 16 / 3
        for method in METHODS:
            rods = sweep(*CROSS, radius=1, Method=method)
            for rods.Expression, expected in (("0 | 1", 2 * rod - common), ("0 & 1", common),
                                              ("0 - 1", rod - common)):
                self.assert_close(volume(rods), expected, 1e-3, (method, rods.Expression))
            rods.Expression, rods.Exclusion = "", 0
            self.assert_close(volume(rods), 2 * rod, 1e-3, method)

    def test_droplets_converge_to_exact(self):
        tubes = sweep(*BRANCH, radius=0.12)
        for kind in reference.PROJECTIONS:
            beam = {**BEAM, "Projection": kind}
            tubes.Method = "Exact"
            exact, errors = chords(tubes, beam), []
            tubes.Method = "Droplets"
            for tubes.DropletSpacing in (0.032, 0.016, 0.008, 0.004):
                errors.append(difference(chords(tubes, beam), exact))
            self.assertTrue((np.array(errors[1:]) < 0.65 * np.array(errors[:-1])).all(), errors)
            self.assertLess(errors[-1], 0.02)

    def test_droplets_take_contours_that_twist_and_change(self):
        """Seen from the side, each row is a cut through the contour there."""
        beam = {"Projection": "Parallel", "Isocenter": [0, 0, 2], "Direction": [0, 1, 0],
                "ViewUp": [0, 0, 1], "DetectorSize": [2.4, 3.6], "Resolution": [48, 36]}
        points = reference.rays(beam).at(np.linspace(-1.5, 1.5, 601)[:, None, None])
        share = points[..., 2] / 4
        turned = (points[..., 0] + 1j * points[..., 1]) * np.exp(-1j * np.radians(20 + 200 * share))
        x, y = turned.real / (1 - share / 2), turned.imag / (1 - share / 2)
        for contour, inside in (
                ({"Contour": "Ellipse", "EllipseRatio": 0.2, "EndEllipseRatio": 1},
                 np.hypot(x, y / (0.2 + 0.8 * share)) < 1),
                ({"Contour": "Polygon", "ContourPoints": [0, 0, 1, 0, 0, 0.5],
                  "EndContourPoints": [0, 0, 1, 0, 0, 2]},
                 (x > 0) & (y > 0) & (x + y / (0.5 + 1.5 * share) < 1))):
            tube = sweep([[0, 0, 0], [0, 0, 4]], radius=[1, 0.5], Method="Droplets",
                         ContourAngle=20, Twist=200, DropletSpacing=0.012, **contour)
            self.assertLess(difference(chords(tube, beam), 0.005 * inside.sum(axis=0)), 0.025)

    def test_a_series_is_its_single_views(self):
        for method in METHODS:
            tubes = sweep(*BRANCH, radius=0.12, Method=method, DropletSpacing=0.02)
            beam = {**BEAM, "Direction": [0, 0, 1], "ViewUp": [0, 1, 0]}
            series = images(radiograph(tubes, beam, "Attenuation", NumberOfViews=3, AngleStep=45))
            for view, direction in zip(series, ([0, 0, 1], [1, 0, 1], [1, 0, 0])):
                self.assert_close(view, chords(tubes, {**beam, "Direction": direction}), 1e-5)

    def test_too_many_droplets_are_refused(self):
        tube = sweep(ROD, radius=0.2, Method="Droplets", DropletSpacing=1e-6)
        self.assert_refused(radiograph(tube, BEAM, "Attenuation"), "DropletSpacing", "limit")

    def test_the_baseline_of_a_branch_with_and_without_exclusion(self):
        beam = reference.beam(Direction=[0, 0, -1], ViewUp=[0, 1, 0], DetectorSize=[2.1, 2.1],
                              Resolution=[128, 128])
        pictures = [chords(sweep(*BRANCH, radius=0.12, Method=method, Exclusion=exclusion), beam)
                    for method in METHODS for exclusion in (1, 0)]
        assert_baseline(self, levels(*pictures, white=0.5), "BranchExclusion")

    def test_the_baseline_of_a_tree(self):
        beam = reference.beam(Isocenter=[0, 0, -0.1], Direction=[0, 1, 0], ViewUp=[0, 0, 1],
                              DetectorSize=[3.6, 3.6], Resolution=[256, 256])
        tree = source(vessel_tree.make(255))
        pictures = [chords(simple.GeneralizedCylinders(Input=tree, Method=method), beam)
                    for method in METHODS]
        self.assert_close(pictures[1].sum(), pictures[0].sum(), 0.005)
        assert_baseline(self, levels(*pictures, white=0.12), "VesselTree")


if __name__ == "__main__":
    unittest.main()
