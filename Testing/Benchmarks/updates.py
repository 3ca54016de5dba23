"""What a change of the data costs, as a share of the first preparation."""

import os
import tempfile

import numpy as np
from paraview import simple
from vtkmodules.vtkCommonDataModel import VTK_HEXAHEDRON

import support
from timing import bent


def time_changes(reader, arrays, count=5):
    def prepare(time):
        return support.last_frame(radiograph, time)["seconds"]["prepare"]
    rounds = []
    for _ in range(count):
        radiograph = support.radiograph(reader, {"Resolution": [8, 8]}, arrays[0])
        before, after = list(reader.TimestepValues)[-2:]
        first = prepare(before)
        radiograph.Attenuation = ["POINTS", arrays[1]]
        rounds.append((first, prepare(before), prepare(after)))
        simple.Delete(radiograph)
    first, array, step = np.min(rounds, axis=0)
    print(f"  {reader.GetDataInformation().GetNumberOfCells():,} cells: the first"
          f" {1000 * first:.1f} ms; another array {array / first:.2f} of that,"
          f" the next time step {step / first:.2f}", flush=True)
    simple.Delete(reader)


def updates():
    """Preparing another array and time step of hexahedra: curvilinear, a box, and mug.e."""
    points, cells = support.cube_of_hexahedra(80)
    steps = [{"f": np.sin(step * points).sum(axis=1), "e": step + points.prod(axis=1)}
             for step in (4, 5)]
    for placed in (bent(points), points):
        with tempfile.TemporaryDirectory() as folder:
            mesh = support.make_mesh(placed, cells, cell_type=VTK_HEXAHEDRON)
            time_changes(support.save_series(mesh, steps, folder), "fe")
    if "CELLRAY_DATA" in os.environ:
        mug = os.path.join(os.environ["CELLRAY_DATA"], "unstructured", "mug.e")
        time_changes(simple.OpenDataFile(mug), ("convected", "diffused"), 40)
