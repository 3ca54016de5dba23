"""Shape Atlas and Atlas Instance, against NumPy."""

import math
import os
import tempfile
import unittest

import numpy as np
from paraview import servermanager, simple
from vtkmodules.vtkCommonDataModel import (
    VTK_HEXAHEDRON, vtkCompositeDataSet, vtkUnstructuredGrid)

import reference
import support
from support import (
    ROOT, Case, bernstein_data, cell_array, field_array, geometry, images, make_blocks, make_mesh,
    output, point_array, radiograph, source)

POINTS, CELLS = support.cube_of_tetrahedra(3)
RANDOM = np.random.default_rng(0)
SHAPES = POINTS + RANDOM.normal(0, 0.02, (7,) + POINTS.shape)
DENSITIES = 1 + RANDOM.random((7, len(CELLS), 10))


def subjects(shapes=SHAPES):
    return [make_mesh(shape, CELLS, cell_data=bernstein_data(density))
            for shape, density in zip(shapes, DENSITIES)]


def atlas_of(meshes, **properties):
    return simple.ShapeAtlas(Input=source(make_blocks(*meshes)), **properties)


def copy_of(proxy):
    data = vtkUnstructuredGrid()
    data.DeepCopy(output(proxy))
    return data


def volumes(points, cells=CELLS):
    return np.linalg.det(points[cells[:, 1:]] - points[cells[:, :1]]) / 6


def modes_of(atlas, array=point_array, name="ShapeMode{}", kind="Shape"):
    count = field_array(atlas, kind + "ModeCount")[0]
    return np.array([array(atlas, name.format(k + 1)) for k in range(count)])


def quadratic_products():
    """The mean over a tetrahedron of each product of two Bernstein polynomials."""
    powers = sorted((k for k in np.ndindex(3, 3, 3, 3) if sum(k) == 2), reverse=True)

    def factorial(k):
        return math.prod(math.factorial(n) for n in k)
    return np.array([[4 * 6 * factorial(np.add(a, b)) / (factorial(a) * factorial(b) * 5040)
                      for a in powers] for b in powers])


class Statistics(Case):
    def test_the_shape_has_numpys_principal_components(self):
        atlas = output(atlas_of(subjects(), NumberOfModes=4))
        rows = (SHAPES - SHAPES.mean(axis=0)).reshape(7, -1)
        _, values, directions = np.linalg.svd(rows / math.sqrt(6), full_matrices=False)
        modes = modes_of(atlas).reshape(4, -1)
        self.assert_close(geometry(atlas)[0], SHAPES.mean(axis=0), 1e-14)
        self.assert_close(field_array(atlas, "ShapeVariances"), values[:4] ** 2, 1e-12)
        self.assert_close(field_array(atlas, "ShapeTotalVariance"), np.sum(values ** 2), 1e-12)
        self.assert_close(np.abs(modes @ directions[:4].T), np.diag(values[:4]), 1e-10)

    def test_densities_are_compared_as_functions(self):
        atlas = output(atlas_of(subjects()))
        rest, sizes = DENSITIES - DENSITIES.mean(axis=0), np.abs(volumes(SHAPES.mean(axis=0)))

        def products(fields):
            return np.einsum("sci,ij,tcj,c->st", fields, quadratic_products(), fields,
                             sizes / sizes.sum())
        variances = np.linalg.eigvalsh(products(rest))[::-1][:5] / 6
        modes = modes_of(atlas, cell_array, "DensityMode{}_bernstein", "Density")
        self.assert_close(cell_array(atlas, "f_bernstein"), DENSITIES.mean(axis=0), 1e-14)
        self.assert_close(cell_array(atlas, "f"), DENSITIES.mean(axis=(0, 2)), 1e-14)
        self.assert_close(field_array(atlas, "DensityVariances"), variances, 1e-10)
        self.assert_close(products(modes), np.diag(variances), 1e-10)

    def test_a_subjects_scores_give_it_back(self):
        atlas = atlas_of(subjects(), NumberOfDensityModes=6)
        weights, density_weights = (field_array(output(atlas), kind + "Scores")[3].tolist()
                                    for kind in ("Shape", "Density"))
        instance = simple.AtlasInstance(Input=atlas, Weights=weights,
                                        DensityWeights=density_weights)
        self.assert_close(geometry(output(instance))[0], SHAPES[3], 1e-12)
        self.assert_close(images(radiograph(instance, reference.BEAM)),
                          images(radiograph(subjects()[3], reference.BEAM)), 1e-5)

    def test_an_alignment_takes_out_poses_and_sizes(self):
        turns = np.linalg.qr(RANDOM.normal(size=(7, 3, 3)))[0]
        turns *= np.linalg.det(turns)[:, None, None]
        posed = SHAPES @ turns + RANDOM.normal(size=(7, 1, 3))
        still, moved = (field_array(output(atlas_of(subjects(shapes), Alignment="Rigid")),
                                    "ShapeVariances") for shapes in (SHAPES, posed))
        self.assert_close(moved, still, 1e-9)

        sizes = np.linspace(1, 2, 7)
        copies = sizes[:, None, None] * SHAPES[0] @ turns
        rigid = output(atlas_of(subjects(copies), Alignment="Rigid"))
        self.assert_close(field_array(rigid, "ShapeVariances"),
                          [sizes.var(ddof=1) * np.sum((SHAPES[0] - SHAPES[0].mean(0)) ** 2)], 1e-9)
        alike = output(atlas_of(subjects(copies), Alignment="Similarity"))
        centre = copies[0].mean(axis=0)
        self.assert_close(geometry(alike)[0], centre + 1.5 * (copies[0] - centre), 1e-9)
        self.assertEqual(field_array(alike, "ShapeModeCount"), 0)
        self.assertIn("one shape", self.messages())

    def test_other_arrays_are_kept_averaged_or_dropped(self):
        meshes = [make_mesh(shape, CELLS, {"a": shape[:, 0], "b": shape[:, 1], "vector": shape},
                            {"label": np.arange(len(CELLS))}) for shape in SHAPES]
        atlas = output(simple.ShapeAtlas(Input=[source(mesh) for mesh in meshes],
                                         Density=["POINTS", "b"]))
        self.assert_close(point_array(atlas, "a"), SHAPES[..., 0].mean(axis=0), 1e-14)
        self.assert_close(field_array(atlas, "DensityTotalVariance"),
                          SHAPES[..., 1].var(axis=0, ddof=1).mean(), 1e-12)
        self.assertEqual(cell_array(atlas, "label").dtype.kind, "i")
        self.assertFalse(atlas.GetPointData().HasArray("vector"))

    def test_surfaces_and_structured_grids_make_atlases(self):
        spheres = [simple.Sphere(Radius=radius) for radius in (1, 2, 3)]
        large = simple.AtlasInstance(Input=simple.ShapeAtlas(Input=spheres), Weights=[-2])
        self.assert_close(np.linalg.norm(geometry(output(large))[0], axis=1), 4, 1e-6)
        grids = atlas_of([support.make_structured(shape, 3) for shape in SHAPES])
        self.assert_close(geometry(output(grids))[0], SHAPES.mean(axis=0), 1e-14)

    def test_the_mesh_at_fault_is_named(self):
        data = bernstein_data(DENSITIES[0])
        cases = [
            (make_mesh(*support.cube_of_tetrahedra(2)), "has 27 points, not 64"),
            (make_mesh(POINTS, CELLS[1:]), "has 161 cells, not 162"),
            (make_mesh(POINTS, CELLS[:, ::-1], cell_data=data), "other point ids in cell 0"),
            (make_mesh(POINTS * np.nan, CELLS, cell_data=data), "NaN"),
            (make_mesh(POINTS, CELLS), "lacks the density 'f'"),
            (vtkUnstructuredGrid(), "no cells"),
            (support.make_image(np.ones((2, 2, 2))), "is an image")]
        for place in (0, 2):
            for odd, words in cases:
                group = make_blocks(*subjects()[:place], odd, *subjects()[:3])
                group.GetMetaData(place).Set(vtkCompositeDataSet.NAME(), "odd")
                self.assert_refused(simple.ShapeAtlas(Input=source(group)), f"{place} ('odd')",
                                    words)
        linear = make_mesh(POINTS, CELLS, cell_data=bernstein_data(DENSITIES[0, :, :4]))
        self.assert_refused(atlas_of(subjects() + [linear]), "Mesh 7", "degree")
        self.assert_refused(atlas_of(subjects()[:1]), "at least two")
        self.assert_refused(atlas_of(subjects()[:1] * 1001), "limit of 1000")
        self.assert_refused(atlas_of(subjects(), NumberOfModes=-1), "negative")


class Instances(Case):
    def test_folded_cells_are_marked_and_counted(self):
        atlas = atlas_of(subjects())
        instance, mean = simple.AtlasInstance(Input=atlas), SHAPES.mean(axis=0)
        for instance.Weights in ([0, 0], [20, -15]):
            points = mean + np.tensordot(list(instance.Weights), modes_of(output(atlas))[:2], 1)
            folded = volumes(points) * volumes(mean) <= 0
            self.assert_close(geometry(output(instance))[0], points, 1e-14)
            np.testing.assert_array_equal(cell_array(output(instance), "Folded"), folded)
            self.assertEqual(field_array(output(instance), "NumberOfFoldedCells"), folded.sum())
            self.assertEqual(instance.GetPropertyValue("NumberOfFoldedCells"), folded.sum())
            # The filter tells VTK these ranges.
            self.assertEqual(instance.CellData["Folded"].GetRange(), (0, folded.max()))
            lengths = np.linalg.norm(points, axis=1)
            ranges = [output(instance).GetPoints().GetData().GetFiniteRange(k) for k in (2, -1)]
            self.assert_close(np.array(ranges), [[points[:, 2].min(), points[:, 2].max()],
                                                 [lengths.min(), lengths.max()]], 1e-14)
        self.assertTrue(0 < folded.sum() < len(CELLS))

    def test_a_hexahedron_folds_at_one_corner(self):
        points, cells = support.cube_of_hexahedra(1)
        step = np.outer(np.arange(8) == 7, [0.1] * 3)
        atlas = atlas_of([make_mesh(points + k * step, cells, cell_type=VTK_HEXAHEDRON)
                          for k in (-1, 0, 1)])
        instance = simple.AtlasInstance(Input=atlas)
        # The corner passes the plane of its neighbours after a third of the diagonal.
        for instance.Weights, folded in (([3.3], 0), ([3.4], 1)):
            self.assertEqual(cell_array(output(instance), "Folded"), folded)

    def test_new_weights_move_the_points_and_nothing_else(self):
        atlas = atlas_of(subjects())
        instance = simple.AtlasInstance(Input=atlas)
        picture = radiograph(instance, reference.BEAM)
        for instance.Weights in ([1], [-2, 1], [20, -15]):
            fresh = radiograph(copy_of(instance), reference.BEAM)
            self.assert_close(images(picture), images(fresh), 1e-5)
            self.assertIs(output(instance).GetCellData().GetArray("f_bernstein"),
                          output(atlas).GetCellData().GetArray("f_bernstein"))
        before = images(picture)
        instance.DensityWeights = [2]
        self.assertGreater(np.abs(images(picture) - before).max(), 0.01)
        instance.DensityWeights = []
        self.assert_close(images(picture), before, 1e-5)

    def test_sliders_and_animations_set_the_weights(self):
        instance = simple.AtlasInstance(Input=atlas_of(subjects()), Weights=[1, 2])
        self.assertEqual((instance.Weight1, instance.Weight2, instance.Weight3), (1, 2, 0))
        instance.Weight4 = -1
        self.assertEqual(list(field_array(output(instance), "Weights")), [1, 2, 0, -1])
        scene = simple.GetAnimationScene()
        for name, index in (("Weight1", 0), ("Weights", 2)):
            simple.GetAnimationTrack(name, index=index, proxy=instance).KeyFrames = [
                simple.CompositeKeyFrame(KeyTime=time, KeyValues=[2 * time]) for time in (0, 1)]
        scene.AnimationTime = 0.25
        self.assertEqual(list(field_array(output(instance), "Weights")), [0.5, 2, 0.5, -1])
        self.assertEqual(instance.Weight3, 0.5)

    def test_bad_weights_are_refused(self):
        atlas = atlas_of(subjects(), NumberOfModes=2)
        for properties, words in (({"Weights": [0, 0, 1]}, "has 2 modes"),
                                  ({"Weights": [np.nan]}, "finite"),
                                  ({"Weights": [1e200]}, "limit"),
                                  ({"DensityWeights": [1] * 6}, "DensityWeights")):
            self.assert_refused(simple.AtlasInstance(Input=atlas, **properties), words)


class Files(Case):
    def setUp(self):
        super().setUp()
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = folder.name

    def test_an_atlas_survives_being_saved(self):
        atlas = atlas_of(subjects())
        weights = {"Weights": [1, -1], "DensityWeights": [0, 2]}
        expected = images(radiograph(simple.AtlasInstance(Input=atlas, **weights), reference.BEAM))
        for name, options in (("a.vtu", {}), ("b.vtu", {"DataMode": "Ascii"}), ("c.vtk", {})):
            simple.SaveData(os.path.join(self.folder, name), atlas, **options)
            stored = simple.OpenDataFile(os.path.join(self.folder, name))
            instance = simple.AtlasInstance(Input=stored, **weights)
            self.assert_close(images(radiograph(instance, reference.BEAM)), expected, 1e-5, name)

    def test_a_state_file_keeps_the_weights(self):
        simple.ResetSession()
        spheres = [simple.Sphere(Radius=1, Center=centre) for centre in np.eye(3).tolist()]
        instance = simple.AtlasInstance(Input=simple.ShapeAtlas(Input=spheres), Weights=[1],
                                        registrationName="instance")
        instance.Weight2 = 2
        simple.SaveState(os.path.join(self.folder, "state.pvsm"))
        simple.ResetSession()
        servermanager.LoadState(os.path.join(self.folder, "state.pvsm"))
        instance = simple.FindSource("instance")
        self.assertEqual([*instance.Weights, instance.Weight1, instance.Weight2], [1, 2, 1, 2])

    def test_version_1_opens(self):
        """Never change this file: it stands for the atlases that users have."""
        stored = simple.OpenDataFile(os.path.join(ROOT, "Data", "Atlases", "version1.vtu"))
        instance = output(simple.AtlasInstance(Input=stored, Weights=[2], DensityWeights=[-1]))
        self.assert_close(geometry(instance)[0], np.vstack([[0, 0, 0], np.eye(3)]), 1e-12)
        self.assert_close(cell_array(instance, "f_bernstein"), [[3, 4, 5, 6]], 1e-12)
        self.assert_close(cell_array(instance, "f"), 4.5, 1e-12)

    def test_a_newer_or_damaged_atlas_is_refused(self):
        atlas = atlas_of(subjects())
        newer = copy_of(atlas)
        field_array(newer, "AtlasVersion")[0] = 2
        self.assert_refused(simple.AtlasInstance(Input=source(newer)), "version 2", "newer CellRay")
        self.assert_refused(simple.RegisterToRadiographs(
            Input=source(newer), Targets=radiograph(atlas, reference.BEAM)), "version 2")
        for place, name in enumerate(("ShapeMode3", "DensityMode2_bernstein", "AtlasVersion")):
            damaged = copy_of(atlas)
            damaged.GetAttributesAsFieldData(place).RemoveArray(name)
            self.assert_refused(simple.AtlasInstance(Input=source(damaged)), name, "missing")
        self.assert_refused(simple.AtlasInstance(Input=simple.AtlasInstance(Input=atlas)),
                            "not an atlas")


if __name__ == "__main__":
    unittest.main()
