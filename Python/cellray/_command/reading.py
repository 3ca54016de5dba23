"""Opens the input. Each reader is imported when it is needed: ParaView takes seconds to start."""

import os
from typing import Any, Optional

from ..vtkCellRayFilters import vtkCellRayGeneralizedCylinders, vtkCellRaySWCReader
from . import scans
from .reporting import Failure, catch_messages, warn

SCANS = {".mha": scans.read_metaimage, ".mhd": scans.read_metaimage, ".nrrd": scans.read_nrrd,
         ".nhdr": scans.read_nrrd, ".nii": scans.read_nifti, ".nii.gz": scans.read_nifti}
XML = (".vti", ".vtu", ".vts", ".vtr", ".vtp", ".vtm")


def _read_xml(path: str) -> Any:
    from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader
    reader = vtkXMLGenericDataObjectReader()
    reader.SetFileName(path)
    reader.Update()
    return reader.GetOutputDataObject(0)


def _read_swc(path: str) -> Any:
    reader = vtkCellRaySWCReader()
    reader.SetFileName(path)
    cylinders = vtkCellRayGeneralizedCylinders()
    cylinders.SetInputConnection(reader.GetOutputPort())
    cylinders.SelectRadius(0, 0, 0, 0, "Radius")
    cylinders.Update()
    return cylinders.GetOutput()


def _read_with_paraview(path: str, time: Optional[float]) -> Any:
    from paraview import simple
    try:
        reader = simple.OpenDataFile(path)
    except RuntimeError:
        raise Failure("ParaView has no reader for it") from None
    # Some readers start with no array chosen.
    for name in reader.ListProperties():
        choice = reader.GetProperty(name)
        if name.endswith(("ArrayStatus", "Variables")) and hasattr(choice, "SelectAll"):
            choice.SelectAll()
    if time is not None and not len(getattr(reader, "TimestepValues", None) or ()):
        warn("--time has no effect on this file")
    reader.UpdatePipeline(time)
    output = reader.GetClientSideObject().GetOutputDataObject(0)
    data = output.NewInstance()
    data.ShallowCopy(output)
    return data


def _refuse_dicom(path: str) -> None:
    advice = "Convert DICOM first: plastimatch convert --input FOLDER --output-img ct.mha"
    if os.path.isdir(path):
        raise Failure("it is a folder. " + advice)
    with open(path, "rb") as file:
        if file.read(132)[128:] == b"DICM":
            raise Failure("it is a DICOM slice. " + advice)


def read(path: str, time: Optional[float] = None) -> Any:
    name = path.lower()
    scan = next((reader for ending, reader in SCANS.items() if name.endswith(ending)), None)
    direct = scan or (_read_xml if name.endswith(XML) else
                      _read_swc if name.endswith(".swc") else None)
    if direct and time is not None:
        warn("--time has no effect on this file")
    try:
        _refuse_dicom(path)
        with catch_messages(printing_fails=bool(scan)) as warnings:
            data = direct(path) if direct else _read_with_paraview(path, time)
        # VTK's readers only warn of a file that ends early, and fill in the rest.
        for warning in warnings:
            if scan or "Error reading" in warning:
                raise Failure(warning)
        if data is None or data.GetNumberOfElements(data.CELL) == 0:
            raise Failure("it holds no cells")
    except OSError as error:
        raise Failure(f"cannot read {path}: {error.strerror}") from None
    except Failure as error:
        raise Failure(f"cannot read {path}: {error}") from None
    for warning in warnings:
        warn(warning)
    return data


def find_array(data: Any, name: str) -> int:
    """The association of the array: the points' where both have one of that name."""
    blocks = [data]
    if data.IsA("vtkCompositeDataSet"):
        blocks, walk = [], data.NewIterator()
        walk.InitTraversal()
        while not walk.IsDoneWithTraversal():
            blocks.append(walk.GetCurrentDataObject())
            walk.GoToNextItem()
    names: dict[str, int] = {}
    for association in (data.POINT, data.CELL):
        for arrays in (block.GetAttributes(association) for block in blocks):
            for index in range(0 if arrays is None else arrays.GetNumberOfArrays()):
                names.setdefault(arrays.GetArrayName(index), association)
    if name not in names:
        raise Failure(f"the input has no array {name}. It has: "
                      + (", ".join(filter(None, names)) or "none"))
    return names[name]
