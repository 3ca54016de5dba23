"""Registers on any number of ranks, and prints what was found: pvbatch parallel_atlas.py"""

from paraview import simple

VIEWS = {"Resolution": [64, 64], "NumberOfViews": 2, "AngleStep": 90}
volume = simple.Wavelet()
mesh = simple.BCCGrid(Input=volume, CellSize=2.5, ValueRange=[180, 400])
bent = simple.Calculator(Input=mesh, CoordinateResults=1, Function="coords+0.05*coordsY^2*iHat")
atlas = simple.ShapeAtlas(Input=[mesh, bent])
for model, subject in ((atlas, simple.AtlasInstance(Input=atlas, Weights=[1.5])), (volume, volume)):
    result = simple.RegisterToRadiographs(Input=model, InitialTranslation=[1, 0, 0],
                                          Targets=simple.Radiograph(Input=subject, **VIEWS))
    result.UpdatePipeline()
    fields = result.GetClientSideObject().GetOutputDataObject(0).GetFieldData()
    weights = fields.GetArray("Weights")
    print("Found", fields.GetArray("Transform").GetValue(3),
          weights.GetValue(0) if weights.GetNumberOfValues() else 0,
          simple.OutputPort(result, 1).GetDataInformation().GetNumberOfPoints())
