"""Runs the filter, and words its messages in the command's flags."""

import re
from typing import Any

from vtkmodules.util.numpy_support import vtk_to_numpy

from .formats import Pixels
from .reporting import Failure, Progress, catch_messages, warn


def set_matrices(radiograph: Any, numbers: list[float]) -> None:
    radiograph.SetNumberOfProjectionMatrixValues(len(numbers))
    for index, number in enumerate(numbers):
        radiograph.SetProjectionMatrixValue(index, number)


def expose(radiograph: Any, data: Any, progress: Progress, flags: dict[str, str]) -> Any:
    """`flags` gives the flag that stands for each of the filter's properties."""
    def reword(message: object) -> str:
        return re.sub(r"(?<!^)\b\w+|^\w+(?= must| is| has)",
                      lambda word: flags.get(word[0], word[0]), str(message))

    def show(*_: object) -> None:
        # VTK reports the end of a run that failed, too.
        if radiograph.GetProgress() < 1:
            progress.show(radiograph.GetProgress())

    radiograph.SetInputDataObject(data)
    radiograph.AddObserver("ProgressEvent", show)
    try:
        with catch_messages() as warnings:
            radiograph.Update()
    except Failure as error:
        raise Failure(reword(error)) from None
    progress.show(1)
    for warning in warnings:
        warn(reword(warning))
    return radiograph.GetOutput()


def pixels_of(image: Any, name: str) -> Pixels:
    values = vtk_to_numpy(image.GetPointData().GetArray(name))
    return values.reshape(*image.GetDimensions()[::-1], -1)
