"""Public meshes, in the folder that CELLRAY_DATA names."""

import os

from paraview import simple

PLOT3D = ("bluntfinxyz.bin bluntfinq.bin", "combxyz.bin combq.bin", "postxyz.bin postq.bin",
          "multi-bin.xyz multi-bin.q")


def open_all():
    """Yields each mesh's name and reader."""
    root = os.environ["CELLRAY_DATA"]
    for names in PLOT3D:
        grid, solution = (os.path.join(root, "curvilinear", name) for name in names.split())
        yield names.split()[0], simple.PLOT3DReader(FileName=grid, QFileName=[solution])
    for folder in ("curvilinear", "unstructured", "high-order"):
        for name in sorted(os.listdir(os.path.join(root, folder))):
            if name not in " ".join(PLOT3D).split():
                yield name, simple.OpenDataFile(os.path.join(root, folder, name))
