"""Every 3D cell type of VTK, straight and curved."""

import unittest

import numpy as np
from vtkmodules import vtkCommonDataModel as model

import reference
from elements import KINDS, Kind, fill, frames, random_polynomial
from support import Case, add_arrays, images, make_mesh, radiograph

SMALL_BEAM = reference.beam(Resolution=[40, 36])
UNIT_FRAME = np.vstack([np.zeros(3), np.eye(3)])[None]


def one(x, y, z):
    return np.ones_like(x)


def bulge(points):
    """Bends the inside of the unit cube, and leaves its faces where they are."""
    return points + 0.06 * np.sin(np.pi * points) * np.sin(5 * np.roll(points, 1, axis=-1) + 1)


class Straight(Case):
    def test_a_box_of_each_type_holds_a_polynomial_of_its_order(self):
        for kind in KINDS:
            with self.subTest(kind=kind):
                polynomial = random_polynomial(kind.order)
                self.assert_shows_box(fill(kind, frames(kind.form, 2), polynomial), polynomial,
                                      1e-4 if kind.form == "tetra" else 1e-3, SMALL_BEAM)

    def test_random_nodes_against_vtks_shape_functions(self):
        beam = reference.beam(Isocenter=[0.3] * 3, DetectorSize=[1.4, 1.4], Resolution=[7, 7])
        bundle = reference.rays(beam)
        for kind in KINDS:
            if kind.name == "QuadraticPyramid":
                continue  # VTK's functions do not hold every quadratic
            values = np.random.default_rng(1).random(kind.size)
            limits = {"tetra": [[1, 1, 1]], "wedge": [[1, 1, 0], [0, 0, 1]], "cube": np.eye(3),
                      "pyramid": [[1, 0, 1], [0, 1, 1]]}[kind.form]
            normals = np.vstack([np.eye(3), -np.array(limits)]).T
            low, high = reference.clip(bundle.origins @ normals + (normals.sum(axis=0) < 0),
                                       bundle.directions @ normals, 0, np.inf)
            expected = 0
            for node, weight in zip(*reference.gauss(10)):
                places = np.clip(bundle.at(low + node * (high - low)).reshape(-1, 3), 0, 0.999999)
                if kind.name == "TriQuadraticPyramid":
                    places = places + places[:, 2:] * [0.5, 0.5, -0.5] + [0, 0, 0.5]
                elif kind.form == "pyramid":
                    places = places / (1 - places[:, 2:] * [1, 1, 0])
                field = (kind.shape_functions(places) @ values).reshape(7, 7)
                expected = expected + weight * (high - low) * field
            with self.subTest(kind=kind):
                mesh = fill(kind, UNIT_FRAME, one, values=values)
                # A straight tetrahedron is exact at any tolerance.
                exact = kind.form == "tetra"
                self.assert_close(images(radiograph(mesh, beam, Tolerance=1 if exact else 1e-3))[0],
                                  expected, 1e-5 if exact else 1e-3)


class Curved(Case):
    def test_neighbours_leave_no_gap_at_any_tolerance(self):
        entry, exit_ = reference.cross_box(reference.rays(reference.BEAM))
        for kind in (kind for kind in KINDS if kind.order in (2, 3) and len(set(kind.degrees)) < 2):
            mesh = fill(kind, frames(kind.form, 2), one, bulge)
            for tolerance in (0.03, 0.004):
                with self.subTest(kind=kind, tolerance=tolerance):
                    result = radiograph(mesh, reference.BEAM, Tolerance=tolerance)
                    self.assert_close(images(result, "PathLength")[0], exit_ - entry)

    def test_a_linear_field_in_bent_cells(self):
        linear = random_polynomial(1)
        for kind in (KINDS[5], KINDS[8], KINDS[10]):
            self.assert_shows_box(fill(kind, frames(kind.form, 2), linear, bulge), linear, 1e-3)

    def test_a_rational_shell_converges_to_the_exact_one(self):
        # Four quadratic Bezier cells are exactly a tube, with radii 0.3 and 0.5.
        kind = Kind("BezierHexahedron", "cube", 12, 1, (2, 1, 1))
        around, radius, height = (kind.nodes() * [2, 0.2, 1] + [0, 0.3, 0]).T
        angles = (2 * np.arange(4)[:, None] + around) * np.pi / 4
        weights = np.tile(np.where(around == 1, 0.5 ** 0.5, 1), (4, 1))
        points = np.stack([0.5 + radius / weights * np.cos(angles),
                           0.5 + radius / weights * np.sin(angles), height + 0 * angles], axis=-1)
        mesh = make_mesh(points.reshape(-1, 3), np.arange(48).reshape(4, 12),
                         {"f": np.tile(radius, 4), "w": weights.ravel()},
                         {"degrees": np.tile(kind.degrees, (4, 1))}, model.VTK_BEZIER_HEXAHEDRON)
        mesh.GetPointData().SetActiveAttribute("w", model.vtkDataSetAttributes.RATIONALWEIGHTS)
        mesh.GetCellData().SetActiveAttribute(
            "degrees", model.vtkDataSetAttributes.HIGHERORDERDEGREES)
        beam = reference.beam(Projection="Parallel", Isocenter=[0.5] * 3, Direction=[1, 0.3, 0],
                              ViewUp=[0, 0, 1], DetectorSize=[1, 0.9], Resolution=[50, 20])
        offsets = np.abs(np.arange(50) - 24.5) / 50

        def disc(r):  # the integral of the radius along a chord
            half = np.sqrt(np.maximum(r * r - offsets ** 2, 0))
            return half * r + offsets ** 2 * np.arcsinh(half / offsets)
        expected = disc(0.5) - disc(0.3)
        errors = [np.abs(images(radiograph(mesh, beam, Tolerance=tolerance))[0] - expected).mean()
                  / expected.max() for tolerance in (1e-2, 1e-3, 1e-4)]
        self.assertTrue(errors[0] > 4 * errors[1] > 16 * errors[2], errors)
        self.assertLess(errors[2], 3e-4)

    def test_a_spherical_shell_converges(self):
        def onto_sphere(points):
            directions = np.tan(np.pi / 2 * (points[..., :2] - 0.5))
            directions = reference.unit(np.concatenate([directions, 1 + 0 * points[..., :1]], -1))
            directions = np.concatenate([sign * np.roll(directions, turn, axis=-1)
                                         for sign in (1, -1) for turn in range(3)])
            return 0.5 + directions * (0.3 + 0.2 * points[..., 2:])
        kind = Kind("LagrangeHexahedron", "cube", 7 * 7 * 2, 1, (6, 6, 1))
        mesh = fill(kind, np.repeat(UNIT_FRAME, 6, axis=0), one, lambda p: onto_sphere(p[:1]))
        bundle = reference.rays(reference.BEAM)
        squares = (np.cross(bundle.origins - 0.5, bundle.directions) ** 2).sum(axis=-1)
        chords = [2 * np.sqrt(np.maximum(r * r - squares, 0)) for r in (0.5, 0.3)]
        errors = [np.abs(images(radiograph(mesh, reference.BEAM, Tolerance=tolerance))[0]
                         - chords[0] + chords[1]).mean() for tolerance in (1e-2, 2e-3, 4e-4)]
        self.assertTrue(errors[0] > 3 * errors[1] > 9 * errors[2], errors)


class Refusals(Case):
    def test_point_counts_that_fit_no_degree(self):
        points = np.random.default_rng(0).random((30, 3))
        for cell_type, size in ((model.VTK_LAGRANGE_TETRAHEDRON, 11), (model.VTK_BEZIER_WEDGE, 21),
                                (model.VTK_LAGRANGE_HEXAHEDRON, 12), (model.VTK_HEXAHEDRON, 7)):
            mesh = make_mesh(points, [range(size)], {"f": points[:, 0]}, cell_type=cell_type)
            self.assert_refused(radiograph(mesh, {}), f"has {size} points")

    def test_bad_weights(self):
        mesh = fill(Kind("BezierTetra", "tetra", 10, 2), UNIT_FRAME, one)
        add_arrays(mesh, {"w": np.arange(10.0)})
        mesh.GetPointData().SetActiveAttribute("w", model.vtkDataSetAttributes.RATIONALWEIGHTS)
        self.assert_refused(radiograph(mesh, {}), "RationalWeights")

    def test_tolerances_that_cannot_be_met(self):
        mesh = fill(KINDS[8], np.tile(frames("cube", 2), (50, 1, 1)), one, bulge)
        self.assert_refused(radiograph(mesh, {}, Tolerance=1e-6), "Raise the Tolerance")
        self.assert_refused(radiograph(mesh, {}, Tolerance=0), "Tolerance must")


if __name__ == "__main__":
    unittest.main()
