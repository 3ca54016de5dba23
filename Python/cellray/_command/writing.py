"""Writes every file under a hidden name, and gives them their own once all are whole."""

import contextlib
import os
import secrets
import tempfile
from typing import Iterable

from .formats import Chunks, Pixels
from .reporting import Failure

_unfinished: dict[str, str] = {}


def discard_unfinished() -> None:
    while _unfinished:
        with contextlib.suppress(OSError):
            os.remove(_unfinished.popitem()[0])


def check_place(path: str, source: str) -> None:
    """Before the work, which may take hours."""
    if os.path.exists(path):
        if not os.path.isfile(path):
            raise Failure(f"cannot write {path}: it is not a plain file")
        if os.path.exists(source) and os.path.samefile(path, source):
            raise Failure(f"cannot write {path}: it is the input")
    try:
        tempfile.TemporaryFile(dir=os.path.dirname(os.path.realpath(path))).close()
    except OSError as error:
        raise Failure(f"cannot write {path}: {error.strerror}") from None


def write(files: Iterable[tuple[str, Chunks]]) -> list[str]:
    paths, path = [], ""
    try:
        for path, chunks in files:
            target = os.path.realpath(path)
            hidden = os.path.join(os.path.dirname(target), f".cellray-{secrets.token_hex(8)}")
            _unfinished[hidden] = target
            with open(hidden, "xb") as file:
                file.writelines(chunks)
                file.flush()
                os.fsync(file.fileno())
            paths.append(path)
        for hidden, path in _unfinished.items():
            os.replace(hidden, path)
    except OSError as error:
        raise Failure(f"cannot write {path}: {error.strerror}") from None
    finally:
        discard_unfinished()
    return paths


def require_one_band(pixels: Pixels, path: str) -> None:
    if pixels.shape[3] > 1:
        raise Failure(f"{path} cannot hold {pixels.shape[3]} energy bands. Write .mha, or use "
                      "--component, or --spectrum")
