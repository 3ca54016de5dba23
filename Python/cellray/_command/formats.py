"""Encodes pictures as the chunks of a file. Pixels are indexed [view, j, i, band], with j up.

VTK's writers of TIFF and MetaImage cannot write to memory, nor be relied on to tell of a full disk.
"""

import struct
from typing import Any, Iterator

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkIOImage import vtkPNGWriter

from .reporting import Failure

Chunks = Iterator[bytes]
Pixels = Any


def raw(pixels: Pixels) -> Chunks:
    """Little-endian floats, from the top row down."""
    for view in pixels:
        yield view[::-1].astype("<f4").tobytes()


def pfm(pixels: Pixels) -> Chunks:
    """With the top row first, as Plastimatch has it. Other programs put the bottom row first."""
    yield b"Pf\n%d %d\n-1\n" % (pixels.shape[2], pixels.shape[1])
    yield from raw(pixels)


def tiff(pixels: Pixels) -> Chunks:
    """A page for each view: its directory, and then its one strip."""
    views, height, width, _ = pixels.shape
    short, long, directory_size, strip_size = 3, 4, 128, 4 * width * height
    page_size = directory_size + strip_size
    if 8 + views * page_size >= 1 << 32:
        raise Failure("a TIFF file holds at most 4 GB. Write .mha")
    yield struct.pack("<2sHI", b"II", 42, 8)
    for view in range(views):
        start = 8 + view * page_size
        tags = ((256, long, width), (257, long, height),
                (258, short, 32),  # bits of a sample
                (259, short, 1),  # no compression
                (262, short, 1),  # zero is black
                (273, long, start + directory_size),
                (278, long, height),  # rows of a strip
                (279, long, strip_size),
                (339, short, 3))  # samples are floats
        directory = (struct.pack("<H", len(tags))
                     + b"".join(struct.pack("<HHII", tag, kind, 1, value)
                                for tag, kind, value in tags)
                     + struct.pack("<I", start + page_size if view + 1 < views else 0))
        yield directory.ljust(directory_size, b"\0")
        yield from raw(pixels[view:view + 1])


def metaimage(pixels: Pixels, image: vtkImageData) -> Chunks:
    def words(numbers: Any) -> str:
        return " ".join(map(repr, numbers))

    yield (f"ObjectType = Image\nNDims = 3\nBinaryData = True\nBinaryDataByteOrderMSB = False\n"
           f"Offset = {words(image.GetOrigin())}\nElementSpacing = {words(image.GetSpacing())}\n"
           f"DimSize = {words(image.GetDimensions())}\n"
           f"ElementNumberOfChannels = {pixels.shape[3]}\n"
           f"ElementType = MET_FLOAT\nElementDataFile = LOCAL\n").encode()
    for view in pixels:
        yield view.astype("<f4").tobytes()


def png(view: Pixels, black: float, white: float) -> Chunks:
    shares = (view.astype(float) - black) / ((white - black) or 1)
    levels = np.rint(255 * np.nan_to_num(shares).clip(0, 1)).astype(np.uint8)
    image = vtkImageData()
    image.SetDimensions(view.shape[1], view.shape[0], 1)
    image.GetPointData().SetScalars(numpy_to_vtk(levels.ravel(), deep=True))
    writer = vtkPNGWriter()
    writer.WriteToMemoryOn()
    writer.SetInputData(image)
    writer.Write()
    yield vtk_to_numpy(writer.GetResult()).tobytes()


def matrices(image: vtkImageData) -> Chunks:
    for matrix in vtk_to_numpy(image.GetFieldData().GetArray("ProjectionMatrices")):
        yield (" ".join(map(repr, matrix.tolist())) + "\n").encode()
