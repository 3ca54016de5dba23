"""CellRay beside its peers: ./run bench [NAME ...]. Run it on a quiet machine."""

import os
import sys

from paraview import simple

HERE = os.path.dirname(os.path.abspath(__file__))
sys.path += [os.path.join(HERE, "..", "Helpers"),
             os.path.join(HERE, "..", "..", "docs", "examples")]

from atlas import deform, register, subjects  # noqa: E402
from bcc import bcc  # noqa: E402
from bezier_volume import bezier  # noqa: E402
from frames import composite, isosurface, xray  # noqa: E402
from radiographs import cubic, head, hexahedra  # noqa: E402
from scaling import scaling  # noqa: E402
from timing import new_view  # noqa: E402
from updates import updates  # noqa: E402
from vessels import vessels  # noqa: E402

BENCHMARKS = {benchmark.__name__: benchmark for benchmark in (
    cubic, head, hexahedra, scaling, updates, xray, composite, isosurface, bezier, bcc, vessels,
    deform, register, subjects)}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(BENCHMARKS):
        sys.exit("The benchmarks are: " + ", ".join(BENCHMARKS))
    print(f"Threads: {os.environ.get('OMP_NUM_THREADS', len(os.sched_getaffinity(0)))}")
    view = new_view()
    print(*[line for line in view.GetRenderWindow().ReportCapabilities().splitlines()
            if "OpenGL renderer" in line])
    simple.Delete(view)
    for name in sys.argv[1:] or BENCHMARKS:
        print(f"{name}: {BENCHMARKS[name].__doc__}", flush=True)
        BENCHMARKS[name]()
