"""Emission with absorption, and energy bands, against rays that are sorted one by one."""

import itertools
import unittest

import numpy as np
from vtkmodules.vtkCommonDataModel import VTK_HEXAHEDRON

import reference
from scenes import cycle
from support import (VECTOR_PATHS, Case, bernstein_data, cube_of_hexahedra, cube_of_tetrahedra,
                     images, jitter, make_blocks, make_image, make_mesh, output, radiograph,
                     vector_path)

BEAM = reference.beam(Resolution=[37, 34], DetectorSize=[2, 2])
RANDOM = np.random.default_rng(7)


def mesh_with_holes(seed, n=3):
    points, cells = cube_of_tetrahedra(n)
    kept = np.random.default_rng(seed).random(len(cells)) < 0.6
    return jitter(points, 0.2 / n, seed), cells[kept]


def glowing(points, cells, attenuations, emissions):
    return make_mesh(points, cells, cell_data={**bernstein_data(attenuations),
                                               **bernstein_data(emissions, "e")})


def intensity(data, beam, **properties):
    return images(radiograph(data, beam, Emission=["CELLS", "e"], **properties), "Intensity")[0]


def expected(points, cells, attenuations, emissions, beam, backlight=1, steps=1):
    return reference.follow_light(points, cells, attenuations, emissions, reference.rays(beam),
                                  backlight, beam["Projection"] == "Pinhole", steps)


class Order(Case):
    def compare(self, points, cells, beam, thickness=3.0):
        attenuations, emissions = thickness * RANDOM.random((2, len(cells), 1))
        truth = expected(points, cells, attenuations, emissions, beam, 0.3)
        for path in VECTOR_PATHS:
            with vector_path(path):
                self.assert_close(
                    intensity(glowing(points, cells, attenuations, emissions), beam, Backlight=0.3),
                    truth, context=(path, beam, thickness))

    def test_holes_in_every_projection(self):
        for seed, projection in enumerate(reference.PROJECTIONS + ("Pinhole",)):
            for distance in (3, 0.2):
                self.compare(*mesh_with_holes(seed), {
                    **BEAM, "Projection": projection, "SourceToIsocenter": distance,
                    "SourceToDetector": 1.5 * distance,
                    "Direction": RANDOM.normal(size=3).tolist()})

    def test_thin_and_very_thick(self):
        points, cells = mesh_with_holes(5)
        for thickness in (0, 1e-9, 1e-3, 100, 1e5, 1e12):
            attenuations = thickness * RANDOM.uniform(0.5, 1, (len(cells), 1))
            emissions = max(thickness, 1) * RANDOM.random((len(cells), 1))
            self.assert_close(
                intensity(glowing(points, cells, attenuations, emissions), BEAM, Backlight=0),
                expected(points, cells, attenuations, emissions, BEAM, 0), context=thickness)

    def test_a_visibility_cycle(self):
        points, cells = cycle()
        beam = {**BEAM, "Direction": [0, 0.01, 1], "Resolution": [60, 60]}
        spans = [reference.cross_tetrahedron(points[ids], reference.rays(beam))[:2]
                 for ids in cells]
        for stick in range(3):
            (entry, exit_), (next_entry, next_exit) = spans[stick], spans[stick - 2]
            both = (exit_ > entry) & (next_exit > next_entry)
            self.assertTrue(both.any() and (next_exit < entry)[both].all())
        self.compare(points, cells, beam, 30)

    def test_cells_that_overlap(self):
        self.compare(RANDOM.random((60, 3)), np.arange(60).reshape(-1, 4), BEAM, 10)

    def test_interleaved_blocks_with_hanging_nodes(self):
        coarse, fine = cube_of_tetrahedra(1), cube_of_tetrahedra(2)
        points = np.vstack([coarse[0] * [1, 1, 0.5], fine[0] * [1, 1, 0.5] + [0, 0, 0.5]])
        cells = np.vstack([coarse[1], fine[1] + 8])
        attenuations, emissions = 4 * RANDOM.random((2, len(cells), 1))
        blocks = [glowing(points, cells[i::3], attenuations[i::3], emissions[i::3])
                  for i in range(3)]
        self.assert_close(intensity(make_blocks(*blocks), BEAM),
                          expected(points, cells, attenuations, emissions, BEAM))

    def test_voxels_and_hexahedra_agree_with_tetrahedra(self):
        attenuations, emissions = 5 * RANDOM.random((2, 27))
        truth = expected(*cube_of_tetrahedra(3), np.repeat(attenuations, 6)[:, None],
                         np.repeat(emissions, 6)[:, None], BEAM)
        image = make_image(attenuations.reshape(3, 3, 3), [1 / 3] * 3, at_cells=True)
        image.GetCellData().AddArray(make_image(
            emissions.reshape(3, 3, 3), at_cells=True, name="e").GetCellData().GetArray(0))
        for data in (image, make_mesh(*cube_of_hexahedra(3), None,
                                      {"f": attenuations, "e": emissions}, VTK_HEXAHEDRON)):
            self.assert_close(intensity(data, BEAM), truth)

    def test_a_tangled_box_glows_as_the_box(self):
        points, cells = cube_of_hexahedra(4)
        mesh = make_mesh(jitter(points, 0.15), cells, None,
                         {"f": np.full(64, 2.0), "e": np.full(64, 3.0)}, VTK_HEXAHEDRON)
        entry, exit_ = reference.cross_box(reference.rays(BEAM))
        self.assert_close(intensity(mesh, BEAM), 1.5 - 0.5 * np.exp(-2 * (exit_ - entry)))


class Polynomials(Case):
    def test_degrees_and_thicknesses(self):
        points, cells = mesh_with_holes(6, 2)
        beam = {**BEAM, "Resolution": [14, 12]}
        for (first, second), thickness in itertools.product(
                ((0, 1), (1, 0), (1, 1), (2, 2), (3, 3), (1, 5), (8, 2)), (0.1, 1, 30)):
            attenuations, emissions = (RANDOM.random((len(cells), reference.coefficient_count(d)))
                                       for d in (first, second))
            beam["Projection"] = "Pinhole" if thickness == 1 else "Cone"
            coarse, fine = (expected(points, cells, thickness * attenuations, emissions, beam, 0,
                                     steps) for steps in (60, 120))
            self.assert_close(
                intensity(glowing(points, cells, attenuations, emissions), beam, Backlight=0,
                          AttenuationScale=thickness),
                (4 * fine - coarse) / 3, context=(first, second, thickness))

    def test_an_opaque_body_shows_its_surface(self):
        points, cells = cube_of_hexahedra(2)
        mesh = make_mesh(points, cells, {"f": 1e7 * (1 + points[:, 0]),
                                         "e": 1e7 * (1 + points.prod(axis=1))},
                         cell_type=VTK_HEXAHEDRON)
        bundle = reference.rays(BEAM)
        entry, exit_ = reference.cross_box(bundle)
        for projection, end in (("Cone", exit_), ("Pinhole", entry)):
            at = bundle.at(end)
            self.assert_close(intensity(mesh, {**BEAM, "Projection": projection}, Backlight=0),
                              (exit_ > entry) * (1 + at.prod(axis=-1)) / (1 + at[..., 0]))


class Bands(Case):
    def test_each_band_is_its_own_radiograph(self):
        points, cells = mesh_with_holes(8, 2)
        for bands in (1, 4, 5, 64):
            attenuations, emissions = 4 * RANDOM.random((2, len(cells), bands))
            mesh = make_mesh(points, cells, cell_data={"f": attenuations, "e": emissions})
            result = radiograph(mesh, BEAM, Emission=["CELLS", "e"])
            integrals, light = (images(result, name).reshape(34, 37, bands)
                                for name in ("LineIntegral", "Intensity"))
            for band in {0, bands // 2, bands - 1}:
                self.assert_close(light[..., band], expected(
                    points, cells, attenuations[:, band, None], emissions[:, band, None], BEAM))
                self.assert_close(integrals[..., band], reference.integrate_tetrahedra(
                    points, cells, attenuations[:, band, None], reference.rays(BEAM))[0])
            self.assert_close(intensity(mesh, BEAM, Component=bands - 1), light[..., -1], 1e-6)
            weights = RANDOM.random(bands)
            self.assert_close(intensity(mesh, BEAM, Spectrum=weights.tolist()),
                              light @ weights, 1e-6)

    def test_a_spectrum_without_emission(self):
        values = RANDOM.random((4, 4, 4, 3))
        result = radiograph(make_image(values, [1 / 3] * 3), BEAM, NumberOfViews=2)
        self.assertIsNone(output(result).GetPointData().GetArray("Intensity"))
        integrals = images(result)
        self.assert_close(integrals[0, ..., 2], reference.integrate_image(
            values[..., 2], 0, np.eye(3) / 3, reference.rays(BEAM)))
        result.Spectrum, result.Backlight = [0.5, 0.2, 2], 3
        self.assert_close(images(result, "Intensity"), 3 * np.exp(-integrals) @ [0.5, 0.2, 2], 1e-6)

    def test_the_magnitude(self):
        values = RANDOM.normal(size=(4, 4, 4, 3))
        self.assert_close(
            images(radiograph(make_image(values, [1 / 3] * 3), BEAM, Component=-1))[0],
            reference.integrate_image(np.linalg.norm(values, axis=-1), 0, np.eye(3) / 3,
                                      reference.rays(BEAM)))

    def test_one_attenuation_serves_every_band(self):
        points, cells = mesh_with_holes(9, 2)
        attenuations, emissions = RANDOM.random((len(cells), 1)), RANDOM.random((len(cells), 3))
        mesh = make_mesh(points, cells, cell_data={"f": attenuations, "e": emissions})
        truth = expected(points, cells, attenuations, emissions[:, 2:], BEAM)
        self.assert_close(intensity(mesh, BEAM)[..., 2], truth)
        self.assert_close(intensity(mesh, BEAM, Component=2), truth)

    def test_refusals(self):
        points, cells = cube_of_tetrahedra(1)
        mesh = make_mesh(points, cells, cell_data={"f": np.ones((6, 3)), "e": np.ones((6, 2))})
        for change, word in (({"Emission": ["CELLS", "e"]}, "bands do not match"),
                             ({"Emission": ["CELLS", "glow"]}, "'glow'"),
                             ({"Spectrum": [1, 2]}, "Spectrum has 2"),
                             ({"Component": 3}, "Component 3")):
            self.assert_refused(radiograph(mesh, BEAM, **change), word)


if __name__ == "__main__":
    unittest.main()
