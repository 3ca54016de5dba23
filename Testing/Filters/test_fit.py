"""FitBernstein, against least squares in NumPy."""

import itertools
import os
import tempfile
import unittest

import numpy as np
from paraview import simple
from vtkmodules.vtkCommonDataModel import VTK_BEZIER_TETRAHEDRON, VTK_TRIANGLE, vtkPolyData

import reference
from support import (Case, bernstein_data, cell_array, cube_of_tetrahedra, images, make_image,
                     make_mesh, make_points, output, point_array, radiograph, sample_image, source)

POINTS, CELLS = cube_of_tetrahedra(2)
RANDOM = np.random.default_rng(5)
NOISE = RANDOM.random((6, 6, 6))
STEP = sample_image(lambda x, y, z: 1.0 * (x + 0.6 * y > 0.7), 17)


def fit(volume, points=POINTS, cells=CELLS, **properties):
    return simple.FitBernstein(Input=source(make_mesh(points, cells)), Volume=source(volume),
                               **properties)


def coefficients(proxy):
    return cell_array(output(proxy), "f_bernstein").reshape(output(proxy).GetNumberOfCells(), -1)


def gauss_samples(order):
    """Barycentric coordinates, and the roots of their weights."""
    (a, b, c), weights = (np.meshgrid(v, v, v) for v in reference.gauss(order))
    u = np.stack([a, (1 - a) * b, (1 - a) * (1 - b) * c, (1 - a) * (1 - b) * (1 - c)], axis=-1)
    return u.reshape(-1, 4), np.sqrt(6 * np.prod(weights, axis=0) * (1 - a) ** 2 * (1 - b)).ravel()


def node_numbers(degree):
    places = np.einsum("nv,cvk->cnk", reference.exponents(degree), POINTS[CELLS])
    return np.unique(places.reshape(-1, 3), axis=0, return_inverse=True)[1].reshape(len(CELLS), -1)


def gram(degree):
    u, roots = gauss_samples(10)
    basis = roots[:, None] * reference.bernstein_basis(reference.coefficient_count(degree), u)
    return basis.T @ basis


class LeastSquares(Case):
    def weighted(self, frequency):
        """Yields for each degree the fit, the basis, and the samples of every cell."""
        waves = sample_image(lambda x, y, z: np.sin(frequency * (7 * x + 3 * y * z))
                             + np.cos(frequency * 9 * z), 129)
        u, roots = gauss_samples(36)
        samples = roots[:, None] * reference.trilinear(
            point_array(waves, "f").reshape((129,) * 3), 128 * u @ POINTS[CELLS]).T
        for degree in range(7):
            basis = reference.bernstein_basis(reference.coefficient_count(degree), u)
            yield fit(waves, Degree=degree), roots[:, None] * basis, samples

    def test_every_degree_against_numpy(self):
        for result, basis, samples in self.weighted(1):
            best = np.linalg.solve(basis.T @ basis, basis.T @ samples)
            self.assertLess(np.linalg.norm(basis @ (coefficients(result).T - best), axis=0).max(),
                            5e-4)
            self.assert_close(cell_array(output(result), "f"), coefficients(result).mean(axis=1))

    def test_the_error_is_the_rms_difference(self):
        # Waves that no degree follows. A residual as fine as the voxels is only estimated.
        for result, basis, samples in self.weighted(3):
            self.assert_close(cell_array(output(result), "FitError"),
                              np.linalg.norm(basis @ coefficients(result).T - samples, axis=0),
                              0.02)

    def test_a_bernstein_volume_is_reproduced(self):
        for degree in range(7):
            given = RANDOM.random((len(CELLS), reference.coefficient_count(degree)))
            volume = make_mesh(POINTS, CELLS, cell_data=bernstein_data(given))
            self.assert_close(coefficients(fit(volume, Degree=degree)), given, 1e-5)

    def test_names(self):
        grid = simple.BCCGrid(Input=source(STEP), CellSize=0.5)
        result = output(simple.FitBernstein(Input=grid, Volume=source(STEP)))
        array = result.GetCellData().GetArray("f_bernstein")
        self.assertEqual([array.GetComponentName(i) for i in range(20)],
                         ["b%d%d%d%d" % k for k in reference.exponents(3)])
        self.assertEqual(result.GetCellData().GetScalars().GetName(), "f")
        self.assertIsNone(result.GetPointData().GetArray("f"))

    def test_cells_far_smaller_than_a_voxel(self):
        points = 2.3 + 1e-3 * POINTS
        result = fit(make_image(NOISE), points, Degree=6)
        u = RANDOM.dirichlet(np.ones(4), 30)
        self.assert_close(coefficients(result) @ reference.bernstein_basis(84, u).T,
                          reference.trilinear(NOISE, u @ points[CELLS]), 1e-6)

    def test_cells_partly_outside(self):
        points = 1.7 * POINTS - 0.31
        u = RANDOM.dirichlet(np.ones(4), 300)
        places = u @ points[CELLS]
        inside = (np.abs(places - 0.5) < 0.5).all(axis=-1)
        for degree in (1, 3, 6):
            basis = reference.bernstein_basis(reference.coefficient_count(degree), u).T
            linear = coefficients(fit(sample_image(lambda x, y, z: 2 + x - y, 21), points,
                                      Degree=degree)) @ basis
            self.assert_close(linear[inside], (2 + places @ [1, -1, 0])[inside], 2e-3)
            rough = coefficients(fit(make_image(NOISE, [0.2] * 3), points, Degree=degree)) @ basis
            self.assertLess(np.abs(rough - 0.5).max(), 1)
        self.assertNotIn("ERROR", self.messages())

    def test_cells_wholly_outside_take_the_nearest_value(self):
        result = fit(sample_image(lambda x, y, z: 3 + x, 5), POINTS * [4, 1, 1], Degree=2)
        far = (POINTS[CELLS][..., 0] >= 0.5).all(axis=1)
        self.assert_close(coefficients(result)[far], np.full((far.sum(), 10), 4), 1e-6)
        self.assertRegex(self.messages(), r"\d+ cells lie wholly outside")


class Constraints(Case):
    def test_continuous_is_the_best_continuous_field(self):
        for degree in (1, 3, 5):
            numbers, matrix = node_numbers(degree), gram(degree)
            free = coefficients(fit(STEP, Degree=degree))
            system, right = np.zeros((numbers.max() + 1,) * 2), np.zeros(numbers.max() + 1)
            for ids, polynomial in zip(numbers, free):
                system[np.ix_(ids, ids)] += matrix
                right[ids] += matrix @ polynomial
            joined = coefficients(fit(STEP, Degree=degree, Continuous=True))
            self.assert_close(joined, np.linalg.solve(system, right)[numbers], 1e-3)
            self.assertEqual(len(set(zip(numbers.ravel(), joined.ravel()))), numbers.max() + 1)

    def test_continuous_joins_cells_that_share_no_points(self):
        apart = fit(STEP, POINTS[CELLS].reshape(-1, 3), np.arange(CELLS.size).reshape(-1, 4),
                    Continuous=True)
        self.assert_close(coefficients(apart), coefficients(fit(STEP, Continuous=True)), 1e-12)

    def test_bounded_is_the_best_bounded_field(self):
        for degree, continuous in itertools.product((1, 3, 4), (False, True)):
            free = coefficients(fit(STEP, Degree=degree))
            bounded = coefficients(fit(STEP, Degree=degree, Bounded=True, Continuous=continuous))
            self.assertLess(free.min(), -0.05)
            self.assertEqual((bounded.min(), bounded.max()), (0, 1))
            # At the optimum, the gradient is zero or pushes against a bound.
            numbers = node_numbers(degree) if continuous else np.arange(free.size)
            gradient = np.bincount(numbers.ravel(), ((bounded - free) @ gram(degree)).ravel())
            gradient = gradient[numbers].reshape(free.shape)
            self.assertLess(np.abs(np.clip(bounded - gradient, 0, 1) - bounded).max(),
                            1e-3 * np.abs(gradient).max())

    def test_constraints_raise_the_error(self):
        free, bounded = (cell_array(output(fit(STEP, Bounded=flag)), "FitError")
                         for flag in (False, True))
        self.assertTrue((bounded >= free - 1e-9).all() and bounded.sum() > 1.01 * free.sum())


class Outputs(Case):
    def test_bezier_cells_under_probe(self):
        u = RANDOM.dirichlet(4 * np.ones(4), 3)
        probes = vtkPolyData()
        probes.SetPoints(make_points((u @ POINTS[CELLS]).reshape(-1, 3)))
        for degree, continuous in [(0, False)] + list(itertools.product(range(1, 7), (0, 1))):
            properties = {"Degree": degree, "Continuous": continuous}
            image = make_image(NOISE, [0.2] * 3)
            bezier = fit(image, OutputCells="Bezier", **properties)
            self.assertEqual(output(bezier).GetCellType(0), VTK_BEZIER_TETRAHEDRON)
            probed = output(simple.ResampleWithDataset(SourceDataArrays=bezier,
                                                       DestinationMesh=source(probes)))
            polynomials = coefficients(fit(image, **properties))
            self.assert_close(
                point_array(probed, "f").reshape(len(CELLS), -1),
                polynomials @ reference.bernstein_basis(polynomials.shape[1], u).T,
                1e-6, properties)

    def test_a_saved_fit_gives_the_same_radiograph(self):
        result = fit(STEP)
        with tempfile.TemporaryDirectory() as folder:
            for name, options in (("a.vtu", {}), ("b.vtu", {"DataMode": "Ascii"}),
                                  ("c.vtk", {"FileType": "Ascii"})):
                path = os.path.join(folder, name)
                simple.SaveData(path, result, **options)
                self.assert_close(images(radiograph(simple.OpenDataFile(path), reference.BEAM)),
                                  images(radiograph(result, reference.BEAM)), 1e-5)

    def test_progress_rises_to_the_end(self):
        result, seen = fit(STEP, *cube_of_tetrahedra(8), Continuous=True), []
        algorithm = result.GetClientSideObject()
        algorithm.AddObserver("ProgressEvent", lambda *_: seen.append(algorithm.GetProgress()))
        result.UpdatePipeline()
        self.assertGreater(len(set(seen)), 10)
        self.assertEqual((seen, seen[-1]), (sorted(seen), 1))


class Refusals(Case):
    def test_bad_properties(self):
        for change, word in (({"Degree": 7}, "Degree"), ({"Degree": -1}, "Degree"),
                             ({"Degree": 0, "Continuous": True}, "Continuous"),
                             ({"Scalars": ["POINTS", "g"]}, "'g'")):
            self.assert_refused(fit(STEP, **change), word)

    def test_bad_meshes(self):
        self.assert_refused(fit(STEP, POINTS + 5), "wholly outside")
        self.assert_refused(fit(STEP, np.where(POINTS == 1, np.nan, POINTS)), "NaN")
        self.assert_refused(fit(STEP, cells=CELLS + 1), "point id 27")
        surface = make_mesh(POINTS, CELLS[:, :3], cell_type=VTK_TRIANGLE)
        self.assert_refused(simple.FitBernstein(Input=source(surface), Volume=source(STEP)), "3D")
        self.assert_refused(simple.FitBernstein(Input=source(STEP), Volume=source(STEP)),
                            "tetrahedra")


if __name__ == "__main__":
    unittest.main()
