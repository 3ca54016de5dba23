"""What the command says: progress on the standard output, and trouble in one line each."""

import contextlib
import os
import re
import sys
import tempfile
from typing import Any, Iterator

from vtkmodules.vtkCommonCore import vtkLogger, vtkOutputWindow, vtkStringOutputWindow

# Stays the user's, also while the libraries' output is diverted.
_ERRORS = os.dup(2)
_OUTPUT = os.dup(1)


class Failure(Exception):
    """Ends the command. Its text is the line that the user reads."""


def complain(text: str) -> None:
    os.write(_ERRORS, os.fsencode(f"cellray: {' '.join(text.split())}\n"))


def warn(text: str) -> None:
    complain("warning: " + text)


class Progress:
    """A running percentage on a terminal, and a line for each tenth in a log."""

    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._terminal = os.isatty(_OUTPUT)
        self._shown = 0

    def _write(self, text: str) -> None:
        # A reader that has gone, as `head` does, must not cost the pictures.
        with contextlib.suppress(OSError):
            if not self._quiet:
                os.write(_OUTPUT, os.fsencode(text))

    def say(self, text: str) -> None:
        self._write(text + "\n")

    def show(self, fraction: float) -> None:
        step = 1 if self._terminal else 10
        percent = int(100 * fraction) // step * step
        if percent > self._shown:
            self._shown = percent
            self._write(f"Exposing {percent}%" + ("\r" if self._terminal else "\n"))


def _split_messages(text: str) -> Iterator[tuple[bool, str]]:
    """Whether each is an error, and its words without VTK's file, line and address."""
    parts = re.split(r"(?m)^(ERROR|Warning|Generic Warning): In .*$", text)
    for kind, message in zip(parts[1::2], parts[2::2]):
        yield kind == "ERROR", re.sub(r"^\s*\w+ \((0x)?[0-9a-f]+\): ", "", message).strip()


@contextlib.contextmanager
def catch_messages(lead: str = "", printing_fails: bool = False) -> Iterator[list[str]]:
    """Raises VTK's first error as a Failure, and fills the list with its warnings.

    Some libraries inside VTK report an error only by printing it: `printing_fails` is for them.
    """
    window = vtkStringOutputWindow()
    vtkOutputWindow.SetInstance(window)
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    warnings: list[str] = []
    with tempfile.TemporaryFile() as diverted:
        os.dup2(diverted.fileno(), 1)
        os.dup2(diverted.fileno(), 2)
        try:
            yield warnings
        finally:
            sys.stdout.flush()
            os.dup2(_OUTPUT, 1)
            os.dup2(_ERRORS, 2)
            diverted.seek(0)
            printed = diverted.read(4096).decode(errors="replace").strip()
            for is_error, message in _split_messages(_text_of(window)):
                if is_error:
                    raise Failure(lead + message)
                if message not in warnings:
                    warnings.append(message)
            if printed and printing_fails:
                raise Failure(lead + printed.splitlines()[0])


def _text_of(window: Any) -> str:
    text = window.GetOutput()
    return text if isinstance(text, str) else str(text.decode(errors="replace"))
