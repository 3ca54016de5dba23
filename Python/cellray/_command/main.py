"""Chooses the subcommand, and turns every way of failing into a line and a status."""

import argparse
import os
import re
import signal
from typing import Any, NoReturn

from .. import __version__
from . import drr, radiograph, writing
from .reporting import Failure, Progress, complain

FAILED, MISUSED = 1, 2
SUBCOMMANDS = (("radiograph", radiograph, "X-rays a mesh or a CT"),
               ("drr", drr, "The same, with the flags and the pictures of `plastimatch drr`"))


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation would stop working when a flag is added.
        super().__init__(allow_abbrev=False, **settings)
        # Or -1e-3 and -1,0,0 would be taken for flags.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        complain(f"{message}. See {self.prog} --help")
        self.exit(MISUSED)


def _make_parser() -> Parser:
    parser = Parser(prog="cellray", description="Exact radiographs of meshes and CTs.")
    parser.add_argument("--version", action="version", version="CellRay " + __version__)
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, module, text in SUBCOMMANDS:
        subparser = subparsers.add_parser(name, help=text, description=text + ".",
                                          usage="%(prog)s INPUT --output NAME [FLAGS]")
        subparser.add_argument("-q", "--quiet", action="store_true", help="shows no progress")
        subparser.set_defaults(run=module.run)
        module.add_arguments(subparser)
    return parser


def _stop(number: int, _: object) -> None:
    # An exception could not pass through the filter, which calls back with its progress.
    writing.discard_unfinished()
    complain("stopped by " + signal.Signals(number).name)
    signal.signal(number, signal.SIG_DFL)
    os.kill(os.getpid(), number)


def main(arguments: list[str]) -> int:
    options = _make_parser().parse_args(arguments)
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _stop)
    progress = Progress(options.quiet)
    try:
        for path in options.run(options, progress):
            progress.say("Wrote " + path)
        return 0
    except MemoryError:
        complain("out of memory")
    except (Failure, OSError) as error:
        complain(str(error))
    return FAILED
