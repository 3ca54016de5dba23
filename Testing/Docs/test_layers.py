"""The check of the layers fails where it should, and docs/design.md lists the same layers."""

import os
import re
import sys
import tempfile
import unittest
from pathlib import Path

from support import ROOT

sys.path.append(os.path.join(ROOT, "Scripts"))
import check_layers  # noqa: E402

HEADERS = ["Core/include/cellray/scene.h", "Core/Scene/leaf.h", "Core/RayCast/tiles.h",
           "Core/CellProjection/projector.h", "Rendering/CellRayFrame.h"]


def faults(source, header):
    with tempfile.TemporaryDirectory() as folder:
        for name in HEADERS + [source]:
            path = Path(folder, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(f"#include <{header}>\n" if name == source else "")
        return list(check_layers.find_faults(Path(folder)))


class Layers(unittest.TestCase):
    def test_includes_down_the_layers_pass(self):
        for source, header in (("Core/RayCast/Optics/a.c", "Scene/leaf.h"),
                               ("Filters/A.cxx", "cellray/scene.h"),
                               ("Rendering/A.cxx", "CellProjection/projector.h")):
            self.assertEqual(faults(source, header), [])

    def test_each_kind_of_fault_is_found(self):
        for source, header, words in (
                ("Core/Scene/a.c", "RayCast/tiles.h", "Scene lies below RayCast"),
                ("Core/Scene/a.c", "../RayCast/tiles.h", "Scene lies below RayCast"),
                ("Core/include/cellray/a.h", "Scene/leaf.h", "include lies below Scene"),
                ("Core/CellProjection/projector.h", "Scene/leaf.h", "only public"),
                ("Core/Scene/a.c", "vtkObject.h", "neither VTK"),
                ("Core/Kernels/a.c", "math.h", "no layer"),
                ("Core/RayCast/leaf.h", "math.h", "2 files are called leaf.h"),
                ("Rendering/A.cxx", "Scene/leaf.h", "public headers"),
                ("Filters/A.cxx", "CellProjection/projector.h", "public headers"),
                ("Filters/A.cxx", "CellRayFrame.h", "Filters lies below Rendering")):
            self.assertIn(words, "".join(faults(source, header)), (source, header))

    def test_the_manual_has_the_same_order(self):
        text = Path(ROOT, "docs", "design.md").read_text()
        self.assertEqual(re.findall(r"^  (\w+)/", text, re.M), check_layers.CORE)


unittest.main()
