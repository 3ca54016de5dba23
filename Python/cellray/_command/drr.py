"""`cellray drr`: the flags, the conventions and the pictures of `plastimatch drr` 1.9."""

import argparse
import itertools
import math
from typing import Any, Callable, Iterator

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy

from ..vtkCellRayRendering import vtkCellRayRadiograph
from . import exposing, formats, reading, scans, values, writing
from .reporting import Failure, Progress, warn

WATER = 0.022  # for each millimetre
AIR_LIMIT = -800  # Hounsfield units
SCALE = 0.1  # Plastimatch divides every integral by ten
MOST_VIEWS = 1000000
FLAGS = {"Resolution": "--dim", "NumberOfViews": "--num-angles", "Isocenter": "--isocenter",
         "Direction": "--nrm", "DetectorSize": "--detector-size"}


def _several(kind: Callable[[str], float], count: int) -> Callable[[str], Any]:
    def parse(text: str) -> Any:
        words = text.replace(",", " ").split()
        if len(words) != count:
            raise argparse.ArgumentTypeError(f"it takes {count} numbers, within quotes")
        return np.array([kind(word) for word in words])
    return parse


def _radians(text: str) -> float:
    if text.endswith("deg"):
        return math.radians(values.number(text[:-3]))
    if abs(angle := values.number(text)) > 6.3:
        warn(f"--gantry-angle is in radians, as in Plastimatch 1.9. For degrees, write {text}deg")
    return angle


def add_arguments(parser: argparse.ArgumentParser) -> None:
    def add(flags: str, kind: Any, names: str, default: Any, text: str) -> None:
        count = len(names.split())
        parser.add_argument(
            *flags.split(), default=default, type=_several(kind, count) if count > 1 else kind,
            metavar=f'"{names}"' if count > 1 else names,
            help=text + (f" (default: {default})" if default else ""))

    parser.add_argument("file", nargs="?", metavar="INPUT", help="a CT, or a mesh")
    add("-I --input", str, "INPUT", None, "the same")
    parser.add_argument("-O", "--output", required=True, metavar="PREFIX",
                        help="the view's number and the format are appended")
    parser.add_argument("-t", "--output-format", choices=("pfm", "raw", "tif", "mha", "png"),
                        default="pfm", help="(default: pfm)")
    add("--sad", values.positive, "MM", "1000", "from the source to the isocenter")
    add("--sid", values.positive, "MM", "1500", "from the source to the detector")
    add("-o --isocenter", values.number, "X Y Z", "0 0 0", "in the patient's coordinates")
    add("-n --nrm", values.number, "X Y Z", None, "from the isocenter to the source; one view")
    add("--vup", values.number, "X Y Z", "0 0 1", "towards the top row")
    add("-y --gantry-angle", _radians, "RADIANS", "0", "of the first view; or as in 30deg")
    add("-a --num-angles", values.count, "N", "1", "views")
    add("-N --gantry-angle-spacing", values.number, "DEGREES", None, "(default: 360 / N)")
    add("-r --dim", values.count, "COLUMNS ROWS", "128 128", "of the detector")
    add("-z --detector-size", values.positive, "WIDTH HEIGHT", "600 600", "in mm")
    add("-c --image-center", values.number, "COLUMN ROW", None, "where the central ray lands")
    add("-w --subwindow", values.index, "LEFT RIGHT TOP BOTTOM", None, "the pixels to keep")
    add("-s --intensity-scale", values.number, "FACTOR", "1", "on the result")
    parser.add_argument("-e", "--exponential", action="store_true", help="gives exp(-integral)")
    parser.add_argument("-P", "--hu-conversion", choices=("preprocess", "inline", "none"),
                        default="preprocess", help="none, if the input is attenuation already")
    parser.add_argument("-i", "--algorithm", choices=("exact",), help="has no effect")
    parser.add_argument("-A", "--threading", choices=("cpu",), help="has no effect")


def _unit(vector: Any, trouble: str) -> Any:
    if (length := np.linalg.norm(vector)) < 1e-9:
        raise Failure(trouble)
    return vector / length


def _directions(options: argparse.Namespace) -> list[Any]:
    if options.nrm is not None:
        if options.num_angles > 1 or options.gantry_angle:
            warn("--nrm gives one view, and the gantry's angles have no effect")
        return [-_unit(options.nrm, "--nrm is zero")]
    if options.num_angles > MOST_VIEWS:
        raise Failure(f"--num-angles may be at most {MOST_VIEWS}")
    step = options.gantry_angle_spacing
    step = math.radians(360 / options.num_angles if step is None else step)
    angles = options.gantry_angle + step * np.arange(options.num_angles)
    return list(np.column_stack([-np.cos(angles), np.sin(angles), 0 * angles]))


def _window(options: argparse.Namespace) -> tuple[Any, Any]:
    """The column and the row of the first pixel, and of the last."""
    first, last = np.zeros(2, int), options.dim - 1
    if options.subwindow is not None:
        first, last = options.subwindow[::2], np.minimum(options.subwindow[1::2], last)
    if (last < first).any():
        raise Failure("--subwindow holds no pixel")
    return first, last


def _matrix(options: argparse.Namespace, direction: Any) -> Any:
    right = _unit(np.cross(direction, options.vup), "--vup is zero, or along the beam")
    column, row = (options.dim - 1) / 2 if options.image_center is None else options.image_center
    first, last = _window(options)
    focal = options.sid * options.dim / options.detector_size
    # Plastimatch counts rows from the top, and the filter from the bottom.
    rows = np.array([focal[0] * right + (column - first[0]) * direction,
                     focal[1] * np.cross(right, direction) + (last[1] - row) * direction,
                     direction])
    return np.column_stack([rows, -rows @ (options.isocenter - options.sad * direction)])


def _convert_voxels(image: Any) -> None:
    voxels = image.GetCellData()
    stored = voxels.GetScalars() or voxels.GetArray(0)
    if stored is None:
        raise Failure("the image has no array")
    units = vtk_to_numpy(stored)
    matter = WATER + units.astype(np.float32) * (WATER / 1000)
    attenuation = numpy_to_vtk(np.where(units <= AIR_LIMIT, 0, matter), deep=True)
    attenuation.SetName("Attenuation")
    voxels.Initialize()
    voxels.SetScalars(attenuation)


def _warn_of_matter_behind(data: Any, options: argparse.Namespace, directions: list[Any]) -> None:
    corners = np.array(list(itertools.product(*np.reshape(data.GetBounds(), (3, 2)))))
    if ((corners - options.isocenter) @ np.transpose(directions)).max() > options.sid - options.sad:
        warn("the image reaches past the detector. That part counts here, and not in Plastimatch")


def _encode(options: argparse.Namespace, image: Any) -> Iterator[tuple[str, formats.Chunks]]:
    pixels = options.intensity_scale * exposing.pixels_of(
        image, "Transmission" if options.exponential else "LineIntegral")
    if pixels.shape[3] > 1:
        raise Failure("the input's array has several components. Use cellray radiograph")
    page = image.NewInstance()
    page.SetDimensions(*image.GetDimensions()[:2], 1)
    page.SetSpacing(*options.detector_size / options.dim, 1)
    window = float(pixels.min()), float(pixels.max())
    encoders: dict[str, Callable[[Any], formats.Chunks]] = {
        "pfm": formats.pfm, "raw": formats.raw, "tif": formats.tiff,
        "mha": lambda one: formats.metaimage(one, page),
        "png": lambda one: formats.png(one[0], *window)}
    for view in range(len(pixels)):
        yield _name(options, view), encoders[options.output_format](pixels[view:view + 1])


def _name(options: argparse.Namespace, view: int) -> str:
    return f"{options.output}{view:04d}.{options.output_format}"


def run(options: argparse.Namespace, progress: Progress) -> list[str]:
    if bool(options.file) == bool(options.input):
        raise Failure("name one input file")
    path = options.file or options.input
    writing.check_place(_name(options, 0), path)
    directions = _directions(options)
    first, last = _window(options)
    radiograph = vtkCellRayRadiograph()
    radiograph.SetResolution((last - first + 1).tolist())
    radiograph.SetAttenuationScale(SCALE)
    exposing.set_matrices(
        radiograph, np.ravel([_matrix(options, direction) for direction in directions]).tolist())

    progress.say(f"Reading {path}")
    data = reading.read(path)
    converts = options.hu_conversion != "none"
    if data.IsA("vtkImageData"):
        data = scans.as_boxes(data)
        _warn_of_matter_behind(data, options, directions)
        if converts:
            _convert_voxels(data)
    elif converts:
        radiograph.SetUnits(radiograph.HOUNSFIELD)
        radiograph.SetWaterAttenuation(WATER)
    return writing.write(_encode(options, exposing.expose(radiograph, data, progress, FLAGS)))
