"""Each rank's peak memory for a mesh made in pieces: mpiexec -n 3 pvbatch rank_memory.py"""

from paraview import servermanager, simple


def peaks():
    probe = simple.ProgrammableSource(OutputDataSetType="vtkTable", Script="""
import resource
import numpy
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
output.RowData.append(numpy.array([peak]), "MB")
""", ScriptRequestInformation="""
self.GetOutputInformation(0).Set(self.CAN_HANDLE_PIECE_REQUEST(), 1)
""")
    table = servermanager.Fetch(probe)
    simple.Delete(probe)
    return [round(table.GetValue(row, 0).ToDouble()) for row in range(table.GetNumberOfRows())]


mesh = simple.UnstructuredCellTypes(CellType="Hex", BlocksDimensions=[100] * 3)
mesh.UpdatePipeline()
print("A million hexahedra, MB a rank:", peaks())
radiograph = simple.Radiograph(Input=mesh, Attenuation=["POINTS", "DistanceToCenter"])
radiograph.UpdatePipeline()
print("With a radiograph:", peaks())
radiograph.Emission = ["POINTS", "DistanceToCenter"]
radiograph.UpdatePipeline()
print("With an emission:", peaks())
