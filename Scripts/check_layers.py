"""Fails on an #include that goes against the layers of docs/design.md: check_layers.py [ROOT]"""

import re
import sys
from collections import Counter
from pathlib import Path
from typing import Iterator, Optional

# Each may include itself and those before it.
CORE = ["include", "Common", "Scene", "RayCast", "CellProjection", "Parallel", "Fitting", "Inverse"]
ADAPTERS = ["Filters", "Rendering", "Plugin"]
FOR_OPENGL = "Core/CellProjection/projector.h"  # the one private header that Rendering may use
INCLUDE = re.compile(r'^\s*#\s*include\s*["<](.*?)[">]', re.M)
FOREIGN = re.compile(r"vtk|GL/|mpi\.h")


def sources(root: Path, folder: str) -> list[Path]:
    return sorted(path.relative_to(root) for path in (root / folder).rglob("*")
                  if path.suffix in (".c", ".h", ".cxx"))


def judge(source: Path, header: Path) -> Optional[str]:
    """Both are relative to the root."""
    if source.parts[0] == "Core":
        if header.parts[0] != "Core":
            return "the core includes no adapter"
        layers, own, other = CORE, source.parts[1], header.parts[1]
        if source.as_posix() == FOR_OPENGL and other != "include":
            return "the adapters include this header, so it includes only public ones"
    elif header.parts[0] == "Core":
        allowed = header.parts[1] == "include" or (
            header.as_posix() == FOR_OPENGL and source.parts[0] == "Rendering")
        return None if allowed else "an adapter includes only the core's public headers"
    else:
        layers, own, other = ADAPTERS, source.parts[0], header.parts[0]
    if own in layers and other in layers and layers.index(other) > layers.index(own):
        return f"{own} lies below {other}"
    return None


def find_faults(root: Path) -> Iterator[str]:
    core = sources(root, "Core")
    adapters = [path for folder in ADAPTERS for path in sources(root, folder)]
    for name, count in Counter(path.name for path in core).items():
        if count > 1:
            yield f"Core: {count} files are called {name}"
    for source in core + adapters:
        if source.parts[0] == "Core" and source.parts[1] not in CORE:
            yield f"{source}: {source.parts[1]} is no layer"
        for name in INCLUDE.findall((root / source).read_text()):
            tail = name.rsplit("../", 1)[-1]
            found = [path for path in core + adapters if f"/{path.as_posix()}".endswith("/" + tail)]
            # <limits.h> is the system's, even beside a file of that name.
            if "/" not in name and source.parts[0] == "Core":
                found = [path for path in found if path.parent == source.parent or path in adapters]
            fault = judge(source, found[0]) if found else None
            if source.parts[0] == "Core" and FOREIGN.match(name):
                fault = "the core knows neither VTK, OpenGL nor MPI"
            if fault:
                yield f"{source} includes {name}: {fault}"


def main() -> int:
    faults = list(find_faults(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent.parent))
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
