"""Every kind of dataset, and the cells and blocks that are left out."""

import os
import tempfile
import unittest

import numpy as np
from paraview import simple
from vtkmodules import vtkCommonCore as core
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.util.numpy_support import numpy_to_vtk

import reference
from support import (Case, add_arrays, cube_of_hexahedra, cube_of_tetrahedra, images, jitter,
                     make_blocks, make_image, make_mesh, make_points, make_structured, radiograph,
                     sample_image, source)
from viewing import camera_rays, make_view, screenshot, show

BUNDLE = reference.rays(reference.BEAM)
POINTS, CUBES = cube_of_hexahedra(4)
TWISTED = jitter(POINTS, 0.05)
FLAGS = model.vtkDataSetAttributes


def linear(x, y, z):
    return 1 + x + 2 * y + z


def at_points(points):
    return {"f": linear(*points.T)}


def rectilinear(*axes):
    grid = model.vtkRectilinearGrid()
    grid.SetDimensions(*map(len, axes))
    for name, axis in zip("XYZ", axes):
        getattr(grid, f"Set{name}Coordinates")(numpy_to_vtk(np.array(axis, float), deep=True))
    z, y, x = np.meshgrid(*axes[::-1], indexing="ij")
    return add_arrays(grid, {"f": linear(x, y, z).ravel()})


def explicit(points):
    grid = model.vtkExplicitStructuredGrid()
    grid.SetDimensions(5, 5, 5)
    grid.SetPoints(make_points(points))
    grid.SetCells(make_mesh(points, CUBES, cell_type=model.VTK_HEXAHEDRON).GetCells())
    return add_arrays(grid, at_points(points))


def every_container():
    return [make_mesh(POINTS, CUBES, at_points(POINTS), cell_type=model.VTK_HEXAHEDRON),
            make_structured(POINTS, 4, at_points(POINTS)), explicit(POINTS),
            rectilinear(*[np.linspace(0, 1, 5)] * 3), sample_image(linear, 5)]


def mixed_blocks():
    """Three slabs of the unit cube."""
    points, cells = cube_of_tetrahedra(2)
    points = points * [1, 1, 0.25]
    z, y, x = np.mgrid[1:3, 0:5, 0:5] / 4
    return [make_mesh(points, cells, at_points(points)),
            make_image(linear(x, y, z), [0.25] * 3, [0, 0, 0.25]),
            rectilinear([0, 0.1, 1], [0, 0.7, 1], [0.5, 0.6, 1])]


def two_levels():
    """The finer level covers one eighth of the unit cube, with 3 where the coarser has 1."""
    levels = model.vtkOverlappingAMR()
    levels.Initialize(2, [1, 1])
    levels.SetOrigin([0, 0, 0])
    levels.SetGridDescription(model.VTK_XYZ_GRID)
    for level, value in enumerate((1.0, 3.0)):
        block, spacing = model.vtkUniformGrid(), [0.25 / 2 ** level] * 3
        block.ShallowCopy(make_image(np.full((4, 4, 4), value), spacing, at_cells=True))
        levels.SetSpacing(level, spacing)
        levels.SetRefinementRatio(level, 2)
        levels.SetAMRBox(level, 0, model.vtkAMRBox(0, 0, 0, 3, 3, 3))
        levels.SetDataSet(level, 0, block)
    return levels


def box_length(low=0.0, high=1.0):
    entry, exit_ = reference.cross_box(BUNDLE, low, high)
    return exit_ - entry


class Containers(Case):
    def test_datasets(self):
        for data in (make_structured(TWISTED, 4, at_points(TWISTED)), explicit(TWISTED),
                     rectilinear([0, 0.01, 0.5, 1], [1, 0.3, 0], [0, 1])):
            self.assert_shows_box(data, linear)

    def test_composites_of_mixed_kinds(self):
        first, second, third = mixed_blocks()
        self.assert_shows_box(make_blocks(first, None, make_blocks(second, third)), linear)
        collection = model.vtkPartitionedDataSetCollection()
        for place, block in zip(((0, 0), (0, 1), (1, 0)), mixed_blocks()):
            collection.SetPartition(*place, block)
        self.assert_shows_box(collection, linear)

    def test_amr_counts_the_finest_level(self):
        levels = two_levels()
        self.assert_close(images(radiograph(levels, reference.BEAM))[0],
                          box_length() + 2 * box_length(high=0.5))
        self.assertIsNone(levels.GetDataSet(0, 0).GetCellGhostArray())

    def test_time_steps(self):
        with tempfile.TemporaryDirectory() as folder:
            paths = [os.path.join(folder, f"step{i}.vts") for i in range(2)]
            for value, path in enumerate(paths, 1):
                grid = make_structured(TWISTED, 4, {"f": np.full(125, value)})
                simple.SaveData(path, source(grid))
            reader = simple.OpenDataFile(paths)
            result, view = radiograph(reader, reference.BEAM), make_view()
            show(reader, view, ExactAttenuationScale=1)
            for step in (0, 1, 0):
                result.UpdatePipeline(step)
                image = result.GetClientSideObject().GetOutputDataObject(0)
                self.assertAlmostEqual(image.GetScalarRange()[1],
                                       (step + 1) * box_length().max(), 4)
                view.ViewTime = step
                picture, (entry, exit_) = screenshot(view), reference.cross_box(camera_rays(view))
                self.assert_close(picture[..., 0],
                                  -255 * np.expm1((step + 1) * (entry - exit_)), 0.01)

    def test_each_is_offered_as_exact_volume(self):
        for data in every_container() + [make_blocks(*mixed_blocks()), two_levels()]:
            view = make_view()
            show(data, view, ExactAttenuationScale=0.5)
            picture, bundle = screenshot(view)[..., 0], camera_rays(view)
            integral = reference.integrate_box(linear, bundle) if not data.IsA(
                "vtkOverlappingAMR") else sum(
                reference.integrate_box(lambda *_: value, bundle, 0, high)
                for value, high in ((1, 1), (2, 0.5)))
            self.assert_close(picture, -255 * np.expm1(-0.5 * integral), 0.01, data.GetClassName())

    def test_any_numeric_type_and_layout(self):
        values = np.arange(64) % 2
        expected = reference.integrate_image(values.reshape(4, 4, 4), 0, np.eye(3) / 4, BUNDLE,
                                             at_cells=True)
        names = ("Bit", "Char", "SignedChar", "UnsignedChar", "Short", "UnsignedShort", "Int",
                 "UnsignedInt", "Long", "UnsignedLongLong", "IdType", "Float")
        for array in [getattr(core, f"vtk{name}Array")() for name in names] + [
                core.vtkSOADataArrayTemplate["float64"]()]:
            array.SetName("f")
            array.SetNumberOfComponents(1)
            for value in values:
                array.InsertNextTuple1(value)
            grid = make_structured(POINTS, 4)
            grid.GetCellData().AddArray(array)
            self.assert_close(images(radiograph(grid, reference.BEAM))[0], expected)


class LeftOut(Case):
    # Without the first voxel, which alone has the first point.
    expected = reference.integrate_box(linear, BUNDLE) - reference.integrate_box(
        linear, BUNDLE, 0, 0.25)

    def test_ghost_hidden_and_blanked_cells(self):
        for at_cells, flag in ((True, FLAGS.DUPLICATECELL), (True, FLAGS.HIDDENCELL),
                               (False, FLAGS.HIDDENPOINT)):
            for data in every_container():
                flags = np.zeros(64 if at_cells else 125, np.uint8)
                flags[0] = flag
                ghosts = {FLAGS.GhostArrayName(): flags}
                add_arrays(data, *((None, ghosts) if at_cells else (ghosts, None)))
                self.assert_close(images(radiograph(data, reference.BEAM))[0], self.expected,
                                  context=(data.GetClassName(), flag))

    def test_nan_is_empty_space(self):
        for data in every_container():
            data.GetPointData().GetArray("f").SetTuple1(0, np.nan)
            result = radiograph(data, reference.BEAM)
            self.assert_close(images(result)[0], self.expected)
            self.assert_close(images(result, "PathLength")[0], box_length() - box_length(high=0.25))

    def test_one_message_counts_what_is_skipped(self):
        blocks = mixed_blocks()
        for size, cell_type in ((3, model.VTK_TRIANGLE), (2, model.VTK_LINE)):
            blocks[0].InsertNextCell(cell_type, size, range(size))
        blocks += [make_image(np.ones((1, 3, 4))), make_mesh(*cube_of_tetrahedra(1)),
                   make_image(np.ones((2, 2, 2)), name="other")]
        self.assert_shows_box(make_blocks(*blocks), linear)
        text = self.messages()
        self.assertEqual(text.count("Warning"), 1)
        self.assertIn("8 cells that are not 3D. Skipped 2 blocks that lack the array 'f'", text)


if __name__ == "__main__":
    unittest.main()
