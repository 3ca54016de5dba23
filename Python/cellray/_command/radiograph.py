"""`cellray radiograph`: the filter Radiograph, with a flag for each property."""

import argparse
import os
import re
from typing import Any, Iterator

import numpy as np

from ..vtkCellRayRendering import vtkCellRayRadiograph
from . import exposing, formats, reading, scans, values, writing
from .reporting import Failure, Progress

ENDINGS = (".tif", ".tiff", ".mha", ".png")
QUANTITIES = {"line-integral": "LineIntegral", "transmission": "Transmission",
              "path-length": "PathLength", "intensity": "Intensity"}
CHOICES = {"Units": ("attenuation", "hounsfield"),
           "Projection": ("cone", "parallel", "pushbroom", "pinhole"),
           "Reconstruction": ("barycentric", "bilinear", "bilinear-plus-spatial",
                              "sheared-trilinear", "box-spline")}
# A property, the type and the names of its numbers, and its help.
Property = tuple[str, Any, str, str]
MATTER: tuple[Property, ...] = (
    ("Units", None, "", "hounsfield for a CT (default: attenuation, per unit length)"),
    ("WaterAttenuation", values.positive, "MU", "for hounsfield (default: 0.02, per mm)"),
    ("AttenuationScale", values.number, "FACTOR", "(default: 1)"),
    ("Backlight", values.number, "I", "the intensity where a ray starts (default: 1)"),
    ("Tolerance", values.positive, "SHARE", "for curved cells (default: 0.001)"),
    ("Reconstruction", None, "", "for a BCC lattice (default: barycentric)"))
BEAM: tuple[Property, ...] = (
    ("Isocenter", values.number, "X Y Z", "(default: the data's centre)"),
    ("Direction", values.number, "X Y Z", "of the beam (default: 0 0 -1)"),
    ("ViewUp", values.number, "X Y Z", "the picture's up, and the orbit's axis (default: 0 1 0)"),
    ("SourceToIsocenter", values.positive, "LENGTH", "(default: from the data)"),
    ("SourceToDetector", values.positive, "LENGTH", "(default: 1.5 times that)"),
    ("DetectorSize", values.positive, "W H", "(default: shows all of the data)"),
    ("NumberOfViews", values.count, "N", "(default: 1)"),
    ("AngleStep", values.number, "DEGREES", "between views, right-handed (default: 10)"))
GEOMETRY: tuple[Property, ...] = (
    ("Projection", None, "", "(default: cone)"),
    ("Resolution", values.count, "NX NY", "(default: 512 512)")) + BEAM
FLAGS = {name: re.sub("[A-Z]", r"-\g<0>", "-" + name).lower()
         for name in [row[0] for row in MATTER + GEOMETRY]
         + ["Attenuation", "Emission", "Component", "Spectrum", "ProjectionMatrices"]}


def _component(text: str) -> int:
    return -1 if text == "magnitude" else values.index(text)


def _add_properties(group: Any, properties: tuple[Property, ...]) -> None:
    for name, kind, numbers, text in properties:
        names = tuple(numbers.split())
        shape = ({"choices": CHOICES[name], "type": str.lower} if name in CHOICES else
                 {"type": kind, "metavar": numbers} if len(names) == 1 else
                 {"type": kind, "metavar": names, "nargs": len(names)})
        group.add_argument(FLAGS[name], dest=name, help=text, **shape)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="INPUT",
                        help="MetaImage, NRRD, NIfTI, SWC, or a mesh or image that ParaView opens")
    group = parser.add_argument_group("output")
    group.add_argument("-o", "--output", action="append", required=True, metavar="FILE",
                       help=".tif or .mha for floats, .png for a picture; may be repeated")
    group.add_argument("--quantity", choices=QUANTITIES,
                       help="(default: line-integral; intensity with --emission or --spectrum)")
    group.add_argument("--window", type=values.number, nargs=2, metavar=("BLACK", "WHITE"),
                       help="for .png (default: the least and the greatest value of all views)")
    group.add_argument("--save-matrices", metavar="FILE", help="writes the geometry of each view")
    group = parser.add_argument_group("matter")
    group.add_argument("--attenuation", metavar="ARRAY", help="(default: the active scalars)")
    group.add_argument("--component", type=_component, metavar="N",
                       help="from 0, or magnitude (default: each is an energy band)")
    group.add_argument("--emission", metavar="ARRAY", help="emissivity")
    group.add_argument("--spectrum", type=values.number, nargs="+", metavar="WEIGHT",
                       help="of each energy band")
    group.add_argument("--voxels", action="store_true",
                       help="an image's samples are constant boxes (default: trilinear)")
    group.add_argument("--time", type=values.number, metavar="T", help="(default: the first)")
    _add_properties(group, MATTER)
    group = parser.add_argument_group("geometry, in the data's units")
    _add_properties(group, GEOMETRY)
    group.add_argument("--projection-matrices", metavar="FILE",
                       help="a text of 12 numbers for each view, in place of the beam")


def _read_matrices(path: str) -> list[float]:
    try:
        with open(path, "rb") as file:
            content = file.read()
    except OSError as error:
        raise Failure(f"cannot read {path}: {error.strerror}") from None
    wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
    text = content.decode("utf-16" if wide else "utf-8-sig", errors="replace").rstrip("\x1a")
    numbers: list[float] = []
    for line_number, line in enumerate(text.splitlines(), 1):
        try:
            row = [values.number(word) for word in re.findall(r'[^\s,;"]+', line.split("#")[0])]
        except argparse.ArgumentTypeError as error:
            raise Failure(f"{path}, line {line_number}: {error}") from None
        if len(row) not in (0, 4, 12):
            raise Failure(f"{path}, line {line_number}: there are {len(row)} numbers, not 4 or 12")
        numbers += row
    if not numbers or len(numbers) % 12:
        raise Failure(f"{path} has {len(numbers)} numbers, not 12 for each view")
    return numbers


def _configure(options: argparse.Namespace) -> Any:
    radiograph = vtkCellRayRadiograph()
    for name, *_ in MATTER + GEOMETRY:
        if (value := getattr(options, name)) is not None:
            getattr(radiograph, "Set" + name)(
                CHOICES[name].index(value) if name in CHOICES else value)
    if options.WaterAttenuation and options.Units != "hounsfield":
        raise Failure("--water-attenuation needs --units hounsfield")
    if options.component is not None:
        radiograph.SetComponent(options.component)
    for band, weight in enumerate(options.spectrum or ()):
        radiograph.SetSpectrumValue(band, weight)
    if options.projection_matrices:
        for name, *_ in BEAM:
            if getattr(options, name) is not None:
                raise Failure(f"--projection-matrices replaces {FLAGS[name]}: give one of them")
        exposing.set_matrices(radiograph, _read_matrices(options.projection_matrices))
    return radiograph


def _choose_array(options: argparse.Namespace) -> str:
    shines = options.emission or options.spectrum
    if options.quantity == "intensity" and not shines:
        raise Failure("--quantity intensity needs --emission or --spectrum")
    return QUANTITIES[options.quantity or ("intensity" if shines else "line-integral")]


def _encode(options: argparse.Namespace, image: Any,
            array: str) -> Iterator[tuple[str, formats.Chunks]]:
    pixels = exposing.pixels_of(image, array)
    for path in dict.fromkeys(options.output):
        stem, ending = os.path.splitext(path)
        if ending.lower() == ".mha":
            yield path, formats.metaimage(pixels, image)
            continue
        writing.require_one_band(pixels, path)
        if ending.lower() != ".png":
            yield path, formats.tiff(pixels)
            continue
        finite = pixels[np.isfinite(pixels)]
        window = options.window or ((finite.min(), finite.max()) if finite.size else (0, 1))
        for number, view in enumerate(pixels):
            name = f"{stem}_{number:04d}{ending}" if len(pixels) > 1 else path
            yield name, formats.png(view, *map(float, window))
    if options.save_matrices:
        yield options.save_matrices, formats.matrices(image)


def run(options: argparse.Namespace, progress: Progress) -> list[str]:
    for path in options.output:
        if os.path.splitext(path)[1].lower() not in ENDINGS:
            raise Failure(f"cannot write {path}: its name must end in one of {' '.join(ENDINGS)}")
    for path in filter(None, options.output + [options.save_matrices]):
        writing.check_place(path, options.input)
    if options.window and options.window[0] == options.window[1]:
        raise Failure("--window needs two different numbers")
    array = _choose_array(options)
    radiograph = _configure(options)

    progress.say(f"Reading {options.input}")
    data = reading.read(options.input, options.time)
    if options.voxels:
        data = scans.as_boxes(data)
    for name, select in ((options.attenuation, radiograph.SelectAttenuation),
                         (options.emission, radiograph.SelectEmission)):
        if name:
            select(0, 0, 0, reading.find_array(data, name), name)
    image = exposing.expose(radiograph, data, progress, FLAGS)
    return writing.write(_encode(options, image, array))
