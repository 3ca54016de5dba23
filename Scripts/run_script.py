"""Runs a user's script in pvpython, with the plugin loaded, and passes on its exit status."""

import os
import runpy
import sys
import traceback

from paraview import simple


def run(path: str) -> int:
    try:
        runpy.run_path(path, run_name="__main__")
    except SystemExit as request:
        if request.code is None or isinstance(request.code, int):
            return request.code or 0
        print(request.code, file=sys.stderr)
        return 1
    except Exception:
        traceback.print_exc()
        return 1
    return 0


def main() -> None:
    if not hasattr(simple, "Radiograph"):
        sys.exit("The CellRay plugin did not load. Is PV_PLUGIN_PATH set?")
    sys.argv = sys.argv[1:]
    if not os.path.isfile(sys.argv[0]):
        sys.exit(f"There is no script named {sys.argv[0]}")
    sys.path[0] = os.path.dirname(os.path.abspath(sys.argv[0]))
    status = run(sys.argv[0])
    if status:
        # An exit with a view still open ends in an X error, which replaces the status.
        if simple.servermanager.ActiveConnection:
            for view in simple.GetViews():
                simple.Delete(view)
        sys.exit(status)


main()
