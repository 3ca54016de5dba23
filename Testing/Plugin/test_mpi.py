"""Two and three ranks give what one does. Run it through isolate.py."""

import os
import tempfile
import unittest

import numpy as np
from vtkmodules.vtkCommonDataModel import VTK_HEXAHEDRON, VTK_QUADRATIC_TETRA
from vtkmodules.vtkIOXML import vtkXMLImageDataWriter, vtkXMLUnstructuredGridWriter

from fields import linear, quadratic, quintic
from lattices import sample_lattice
from support import (Case, add_arrays, cell_array, cube_of_hexahedra, cube_of_tetrahedra, jitter,
                     make_mesh, needs_isolation, point_array, run_on_ranks, sample_image)

INDEX = """<VTKFile type="PUnstructuredGrid" version="0.1"><PUnstructuredGrid GhostLevel="1">
<PPointData GlobalIds="ids">
<PDataArray type="Float64" Name="f"/><PDataArray type="Float64" Name="e"/>
<PDataArray type="Int64" IdType="1" Name="ids"/></PPointData>
<PCellData><PDataArray type="UInt8" Name="vtkGhostType"/></PCellData>
<PPoints><PDataArray type="Float64" NumberOfComponents="3"/></PPoints>
{}</PUnstructuredGrid></VTKFile>"""


def write(writer, data, path):
    writer.SetInputData(data)
    writer.SetFileName(path)
    writer.Write()


def write_pieces(stem, points, cells, cell_type, owners, ranks):
    """Each piece numbers its points anew, and has some cells of the others as ghosts."""
    random, names = np.random.default_rng(ranks), ""
    for rank in range(ranks):
        chosen = (owners == rank) | (random.random(len(cells)) < 0.1 * (owners == rank).any())
        ids = np.unique(cells[chosen])
        ids = random.permutation(ids) if ranks > 1 else ids
        local = np.zeros(len(points), dtype=int)
        local[ids] = np.arange(len(ids))
        at = np.nan_to_num(points[ids].T, posinf=0)
        piece = make_mesh(points[ids], local[cells[chosen]],
                          {"f": quadratic(*at), "e": linear(*at), "ids": ids},
                          {"vtkGhostType": np.uint8(owners[chosen] != rank)}, cell_type)
        write(vtkXMLUnstructuredGridWriter(), piece, f"{stem}{ranks}_{rank}.vtu")
        names += f'<Piece Source="{os.path.basename(stem)}{ranks}_{rank}.vtu"/>'
    with open(f"{stem}{ranks}.pvtu", "w") as index:
        index.write(INDEX.format(names))


def write_data(folder):
    points, cells = cube_of_hexahedra(6)
    corners, tetrahedra = cube_of_tetrahedra(2)
    nodes = corners[tetrahedra[:, [[0, 0], [1, 1], [2, 2], [3, 3], [0, 1], [1, 2], [0, 2], [0, 3],
                                   [1, 3],
                                   [2, 3]]]].mean(axis=2).reshape(-1, 3)
    nodes += 0.04 * np.sin(2 * nodes[:, [1, 2, 0]])
    broken = points.copy()
    broken[-1] = np.inf
    for ranks in (1, 2, 3):
        write_pieces(f"{folder}/scattered", jitter(points, 0.03), cells, VTK_HEXAHEDRON,
                     np.random.default_rng(0).integers(ranks, size=len(cells)), ranks)
        # The first rank is left empty.
        write_pieces(f"{folder}/curved", nodes, np.arange(len(nodes)).reshape(-1, 10),
                     VTK_QUADRATIC_TETRA,
                     ranks - 1 - np.arange(len(tetrahedra)) % max(ranks - 1, 1), ranks)
        write_pieces(f"{folder}/broken", broken, cells, VTK_HEXAHEDRON,
                     np.arange(len(cells)) * ranks // len(cells), ranks)
    image = add_arrays(sample_image(quadratic, 14),
                       {"e": point_array(sample_image(quintic, 14), "f")})
    glow = sample_lattice(quintic, 9)
    lattice = add_arrays(sample_lattice(quadratic, 9), {"e": point_array(glow, "f")},
                         {"e_bcc": cell_array(glow, "f_bcc")})
    for name, data in (("image", image), ("lattice", lattice)):
        write(vtkXMLImageDataWriter(), data, f"{folder}/{name}.vti")


@needs_isolation
class Ranks(Case):
    def run_on(self, ranks, folder):
        path = f"{folder}/results{ranks}.npz"
        # The other ranks' executives log the requests that are meant to fail.
        run_on_ranks(ranks, "parallel_cases.py", folder, path,
                     expected=r"Algorithm vtkCellRay(Radiograph|BCCGrid)\b.* returned failure")
        return dict(np.load(path))

    def test_pieces_give_the_serial_result(self):
        with tempfile.TemporaryDirectory() as folder:
            write_data(folder)
            serial, *others = (self.run_on(ranks, folder) for ranks in (1, 2, 3))
        self.assertEqual({name.split()[0] for name in serial},
                         {"radiograph", "picture", "count", "failure"})
        for ranks, results in enumerate(others, 2):
            for name, expected in serial.items():
                with self.subTest(name, ranks=ranks):
                    if name.startswith("radiograph"):
                        self.assert_close(results[name], expected)
                    elif name.startswith("picture"):
                        self.assertGreater(expected.max(), 100)
                        self.assertLessEqual(np.abs(results[name] - expected).max(), 3)
                    elif name.startswith("count"):
                        self.assertEqual(results[name], expected)
                    else:
                        self.assertRegex(str(results[name]), f"On rank {ranks - 1}: Point \\d+")


if __name__ == "__main__":
    unittest.main()
