"""Each rank's peak memory for a mesh made in pieces: mpiexec -n 3 pvbatch rank_memory.py"""

from paraview import simple


def peaks():
    """A filter of the mesh runs on every rank."""
    probe = simple.ProgrammableFilter(Input=mesh, OutputDataSetType="vtkTable", Script="""
import resource
import numpy
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
output.RowData.append(numpy.array([peak]), "MB")
""")
    probe.UpdatePipeline()
    column = probe.GetDataInformation().GetRowDataInformation().GetArrayInformation("MB")
    low, high = column.GetComponentRange(0)
    text = f"{low:.0f} to {high:.0f} MB on {column.GetNumberOfTuples()} ranks"
    simple.Delete(probe)
    return text


mesh = simple.UnstructuredCellTypes(CellType="Hex", BlocksDimensions=[100] * 3)
mesh.UpdatePipeline()
print("A million hexahedra:", peaks())
radiograph = simple.Radiograph(Input=mesh, Attenuation=["POINTS", "DistanceToCenter"])
radiograph.UpdatePipeline()
print("With a radiograph:", peaks())
radiograph.Emission = ["POINTS", "DistanceToCenter"]
radiograph.UpdatePipeline()
print("With an emission:", peaks())
