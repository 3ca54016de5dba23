"""What Generalized Cylinders makes of its lines."""

import unittest

import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy

from reference import unit
from support import (Case, cell_array, cube_of_tetrahedra, make_blocks, make_mesh, output,
                     point_array, source)
from tubes import make_lines, sweep, vessel_tree

ROD = [[0, 0, 0], [0, 0, 2]]
# P. Hall, Implicit volume rendering of generalised cylinders, section 4: the radius at every 4
# units of length, where it is linear in the parameter, by the x of the two end tangents.
RADIUS_TABLE = {
    (100, 100): [8.00, 7.75, 7.49, 7.23, 6.94, 6.64, 6.33, 6.01, 5.68, 5.34, 5.00, 4.66, 4.32, 3.99,
                 3.67, 3.36, 3.06, 2.77, 2.50, 2.24, 2.00],
    (0.001, 100): [8.00, 6.95, 6.48, 6.11, 5.78, 5.50, 5.23, 4.97, 4.72, 4.48, 4.25, 4.03, 3.80,
                   3.58, 3.36, 3.14, 2.92, 2.69, 2.47, 2.24, 2.00],
    (100, 0.001): [8.00, 7.76, 7.53, 7.30, 7.08, 6.86, 6.64, 6.42, 6.20, 5.97, 5.75, 5.52, 5.28,
                   5.03, 4.77, 4.50, 4.21, 3.89, 3.52, 3.05, 2.00]}


def points_of(data):
    return vtk_to_numpy(data.GetPoints().GetData())


def surface_of(cylinders):
    cylinders.UpdatePipeline()
    return cylinders.GetClientSideObject().GetOutputDataObject(1)


def helix(turns, count):
    angles = np.linspace(0, 2 * np.pi * turns, count)
    return np.stack([np.cos(angles), np.sin(angles), 0.3 * angles], axis=1)


class Sections(Case):
    def test_the_radius_table_of_the_paper(self):
        for (first, last), radii in RADIUS_TABLE.items():
            tangents = np.array([[first, 0, 0], [last, 0, 0]], dtype=float)
            for given in ({"StartTangent": [first, 0, 0], "EndTangent": [last, 0, 0]},
                          {"Tangents": ["POINTS", "t"]}):
                tube = sweep([[-40, 0, 0], [40, 0, 0]], radius=[8, 2], point_data={"t": tangents},
                             Curve="Hermite", SectionLength=4, **given)
                for tube.RadiusInterpolation, expected in (("Arc Length", np.linspace(8, 2, 21)),
                                                           ("Parameter", radii)):
                    sections = output(tube)
                    self.assert_close(points_of(sections)[:, 0], np.linspace(-40, 40, 21), 1e-9)
                    self.assertLess(np.abs(point_array(sections, "Radius") - expected).max(), 0.01)

    def test_a_polyline_keeps_its_points_and_its_radius_follows_the_arc_length(self):
        tube = sweep([[0, 0, 0], [1, 0, 0], [1, 3, 0]], radius=[1, 5], Attenuation=0.25)
        self.assertEqual(point_array(output(tube), "Radius").tolist(), [1, 2, 5])
        tube.SectionLength, tube.RadiusScale = 0.5, 2
        self.assert_close(point_array(output(tube), "Radius"), np.arange(2, 11), 1e-12)
        self.assertEqual(point_array(output(tube), "Attenuation").tolist(), [0.25] * 9)

    def test_a_curve_is_cut_into_equal_arcs(self):
        tube = sweep([[0, 0, 0], [1, 1, 0]], Curve="Hermite", StartTangent=[6, 0, 1],
                     EndTangent=[0, 0.2, 0], SectionLength=0.1)
        u = np.linspace(0, 1, 200001)[:, None]
        curve = ((3 * u**2 - 2 * u**3) * [1, 1, 0] + u * (1 - u) ** 2 * [6, 0, 1]
                 + u**2 * (u - 1) * [0, 0.2, 0])
        arcs = np.append(0, np.cumsum(np.linalg.norm(np.diff(curve, axis=0), axis=1)))
        wanted = np.linspace(0, arcs[-1], int(np.ceil(arcs[-1] / 0.1)) + 1)
        self.assert_close(points_of(output(tube)),
                          np.stack([np.interp(wanted, arcs, x) for x in curve.T], axis=1), 1e-6)

    def test_a_spline_passes_through_its_points_without_a_kink(self):
        ring = helix(1, 13) * [1, 1, 0]
        ring[-1] = ring[0]
        for line, closed in ((helix(1, 13), False), (ring, True), (np.repeat(ring, 2, 0), True)):
            points = points_of(output(sweep(line, Curve="Spline")))
            self.assertLess(np.abs(points[:, None] - line).max(axis=2).min(axis=0).max(), 1e-15)
            self.assertLess(np.abs(np.hypot(*points.T[:2]) - 1).max(), 0.002 if closed else 0.01)
            steps = np.diff(points, axis=0)
            steps = unit(steps[steps.any(axis=1)])
            self.assertGreater((steps[1:] * steps[:-1]).sum(axis=1).min(), np.cos(0.1))

    def test_where_the_radius_comes_from(self):
        arrays = {"a": [7.0, 7], "MaximumInscribedSphereRadius": [3.0, 4]}
        for options, expected in (({}, [0.04, 0.04]), ({"point_data": arrays}, [3, 4]),
                                  ({"point_data": arrays, "radius": [1, 2]}, [1, 2]),
                                  ({"point_data": arrays, "radius": 1, "Radius": "a"}, [7, 7]),
                                  ({"cell_data": {"radius": [5]}}, [5, 5])):
            sections = output(sweep(ROD, **options))
            self.assertEqual(point_array(sections, "Radius").tolist(), expected)

    def test_groups_and_unstructured_grids_are_lines_too(self):
        grid = make_mesh(np.eye(3), [[0, 1], [1, 2]], cell_type=3)
        sections = output(simple.GeneralizedCylinders(
            Input=source(make_blocks(make_lines(ROD), grid))))
        self.assertEqual(cell_array(sections, "LineId").tolist(), [0, 1, 2])
        self.assertEqual(points_of(sections)[2:].tolist(), np.eye(3)[[0, 1, 1, 2]].tolist())

    def test_the_frame_does_not_turn_about_the_line(self):
        """Against Frenet's frame of a helix, it lags by the torsion times the length."""
        line = helix(2, 2001)
        axes = point_array(output(sweep(line, Contour="Ellipse")), "ContourAxis")[:-1]
        normals = -unit((line[1:] + line[:-1]) * [1, 1, 0])
        binormals = np.cross(unit(np.diff(line, axis=0)), normals)
        lag = np.unwrap(np.arctan2((axes * binormals).sum(axis=1), (axes * normals).sum(axis=1)))
        angles = 4 * np.pi * np.arange(2000) / 2000
        self.assert_close(lag - lag[0], -0.3 / np.hypot(1, 0.3) * angles)

    def test_the_surface_is_closed_and_holds_the_volume(self):
        hook = np.array([[0, 0], [0, 2], [1, 2], [1, 1], [2, 1], [2, 0]])  # concave, of area 3
        for options, area in (
                ({}, np.pi), ({"Contour": "Ellipse", "EllipseRatio": 0.3}, 0.3 * np.pi),
                ({"Contour": "Polygon", "ContourPoints": hook.ravel().tolist()}, 3),
                ({"Contour": "Polygon", "ContourPoints": hook[::-1].ravel().tolist()}, 3)):
            surface = surface_of(sweep(helix(1, 5), [[0, 0, 0], [0, 0, 2], [1, 0, 4], [1, 0.1, 6]],
                                       radius=0.01, **options))
            faces = np.split(vtk_to_numpy(surface.GetPolys().GetConnectivityArray()),
                             vtk_to_numpy(surface.GetPolys().GetOffsetsArray())[1:-1])
            edges = [edge for face in faces for edge in zip(face, np.roll(face, 1))]
            self.assertEqual(sorted(edges), sorted({edge[::-1] for edge in edges}))
            fans = [(face[0], *edge) for face in faces for edge in zip(face[1:], face[2:])]
            length = 4 * np.hypot(2**0.5, 0.15 * np.pi) + 2 + 5**0.5 + 4.01**0.5
            self.assert_close(np.linalg.det(points_of(surface)[fans, :].astype(float)).sum() / 6,
                              1e-4 * area * length, 0.02)

    def test_the_surface_has_no_notch_where_a_line_goes_on_from_another(self):
        line = np.array([[0, 0, 5], [0, 0, 0], [5, 1, 0]])
        for contour in ("Circle", "Polygon"):
            whole, parted = (points_of(surface_of(sweep(*lines, radius=1, Contour=contour)))
                             for lines in ([line], [line[:2], line[1:]]))
            corner = whole[np.linalg.norm(whole, axis=1) < 2]
            self.assertLess(np.linalg.norm(corner[:, None] - parted, axis=2).min(axis=1).max(), 0.1)

    def test_what_is_not_a_line_is_skipped_with_a_warning(self):
        sections = output(sweep([[1, 1, 1]] * 2, [[5, 5, 5]], ROD))
        self.assertIn("2 lines without a length", self.messages())
        self.assertEqual(cell_array(sections, "LineId").tolist(), [0, 2])

    def test_refusals(self):
        polygon = {"Contour": "Polygon"}
        for options, words in (
                ({"radius": [1, -1]}, "RadiusRange"), ({"RadiusScale": 0}, "RadiusScale"),
                ({"point_data": {"Radius": [1, -2.0]}}, "Point 1 of line 0 has the radius -2"),
                ({"point_data": {"Radius": [np.nan, 1]}}, "radius nan"),
                ({"point_data": {"Radius": [0, 0]}}, "zero at every point"),
                ({"Radius": ["POINTS", "gone"]}, "'gone'"),
                ({"Curve": "Hermite", "Tangents": ["POINTS", "gone"]}, "'gone'"),
                ({"SectionLength": -1}, "SectionLength"), ({"SectionLength": 1e-300}, "limit"),
                ({"Attenuation": np.inf}, "Attenuation"),
                ({"DropletSpacing": -1}, "DropletSpacing"),
                ({"Contour": "Ellipse", "EllipseRatio": 0}, "EllipseRatio"),
                ({**polygon, "ContourPoints": [0, 0, 1, 1]}, "from 3"),
                ({**polygon, "ContourPoints": [0, 0, 1, 1, 2, 2]}, "no area"),
                ({**polygon, "EndContourPoints": [0, 0, 1, 1, 2, 0]}, "as many"),
                ({**polygon, "Twist": 90}, "'Droplets'"),
                ({**polygon, "Twist": 1e300, "Method": "Droplets"}, "limit"),
                ({"Contour": "Ellipse", "EndEllipseRatio": 1}, "'Droplets'"),
                ({"Expression": "0 | 1"}, "position 5: there is no line 1"),
                ({"Expression": "0 ∪ %s"}, "position 5"),
                ({"Expression": "(" * 100000}, "limit of 64")):
            self.assert_refused(sweep(ROD, **options), words)
        self.assert_refused(sweep([[0, 0, 0], [np.inf, 0, 0]]), "coordinate inf")
        self.assert_refused(sweep([[1, 2, 3]] * 2), "no lines with a length")
        self.assert_refused(simple.GeneralizedCylinders(
            Input=source(make_mesh(*cube_of_tetrahedra(1)))), "no lines")

    def test_it_can_be_aborted(self):
        tubes = simple.GeneralizedCylinders(Input=source(vessel_tree.make(100)))
        algorithm = tubes.GetClientSideObject()
        algorithm.AddObserver("ProgressEvent", lambda *_: algorithm.SetAbortExecute(
            0 < algorithm.GetProgress() < 1))
        self.assert_aborted(tubes)


if __name__ == "__main__":
    unittest.main()
