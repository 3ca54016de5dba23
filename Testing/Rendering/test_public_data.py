"""The summed path length of each public mesh is its volume."""

import os
import unittest

import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import VTK_POLYHEDRON, vtkGenericCell
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter

import public_data
import reference
from support import Case, images, output


def quadrature(cell):
    """Places and weights in VTK's parametric coordinates."""
    (r, s, t), weights = (np.reshape(np.meshgrid(v, v, v), (3, -1)) for v in reference.gauss(4))
    weights = weights.prod(axis=0)
    if cell.GetNumberOfFaces() == 4:
        places = np.stack([r, (1 - r) * s, (1 - r) * (1 - s) * t], 1)
        return places, weights * (1 - r) ** 2 * (1 - s)
    if cell.GetNumberOfFaces() == 5 and cell.GetNumberOfEdges() == 9:
        return np.stack([r, (1 - r) * s, t], 1), weights * (1 - r)
    return np.stack([r, s, t], 1), weights


def volume_by_jacobian(mesh):
    """From VTK's shape functions, over the cells that are 3D and not hidden."""
    points, ghosts = vtk_to_numpy(mesh.GetPoints().GetData()), mesh.GetCellGhostArray()
    cell, rules, total = vtkGenericCell(), {}, 0
    for number in range(mesh.GetNumberOfCells()):
        mesh.GetCell(number, cell)
        size = cell.GetNumberOfPoints()
        if cell.GetCellDimension() < 3 or (ghosts and ghosts.GetValue(number)):
            continue
        if (cell.GetCellType(), size) not in rules:
            places, weights = quadrature(cell)

            def shape(place):
                values = [0.0] * size
                cell.InterpolateFunctions(place, values)
                return np.array(values)
            rules[cell.GetCellType(), size] = weights, np.array(
                [[(shape(p + step) - shape(p - step)) / 2e-5 for step in 1e-5 * np.eye(3)]
                 for p in places])
        weights, slopes = rules[cell.GetCellType(), size]
        nodes = points[[cell.GetPointId(i) for i in range(size)]].astype(float)
        total += abs(weights @ np.linalg.det(slopes @ (nodes - nodes[0])))
    return total


def volume(data):
    if data.IsA("vtkCompositeDataSet"):
        blocks, total = data.NewIterator(), 0
        blocks.InitTraversal()
        while not blocks.IsDoneWithTraversal():
            total += volume(blocks.GetCurrentDataObject())
            blocks.GoToNextItem()
        return total
    if data.GetNumberOfCells() and data.GetCellType(0) == VTK_POLYHEDRON:
        sizes = vtkCellSizeFilter()
        sizes.SetInputData(data)
        sizes.Update()
        return vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray("Volume")).sum()
    return volume_by_jacobian(data) if data.GetNumberOfCells() else 0


@unittest.skipUnless("CELLRAY_DATA" in os.environ, "CELLRAY_DATA is not set")
class PublicData(Case):
    def test_path_lengths_sum_to_the_volume(self):
        for name, reader in public_data.open_all():
            expected = volume(output(reader))
            result = simple.Radiograph(Input=reader, Projection="Parallel",
                                       Direction=[0.5, 0.4, -0.8], Resolution=[1024, 1024])
            pixel = np.prod(output(result).GetSpacing()[:2])
            ratio = images(result, "PathLength").sum(dtype=float) * pixel / expected
            text = self.messages()
            self.assertNotIn("ERROR", text, name)
            # That file's one cell is so distorted that its field is not followed, as is reported.
            self.assertEqual("Tolerance" in text, name == "quadraticTetra01.vtu", name)
            self.assertAlmostEqual(ratio, 1, delta=0.01, msg=name)
            simple.Delete(result)

    def test_time_steps_of_exodus_keep_the_geometry(self):
        path = os.path.join(os.environ["CELLRAY_DATA"], "unstructured", "mug.e")
        self.assert_steps_keep_geometry(simple.OpenDataFile(path), "convected")


if __name__ == "__main__":
    unittest.main()
