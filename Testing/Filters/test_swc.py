"""SWC files, however they were saved."""

import os
import tempfile
import unittest

import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy

from support import Case, output, point_array
from tubes import volume

# Two trees and a lone root, with gaps between the ids.
ROWS = [(1, 1, 0, 0, 0, 2.5, -1), (2, 3, 0, 0.125, 10, 2, 1), (5, 3, 0, 0, 20, 1.5, 2),
        (6, 3, -7.5, 0, 30, 1, 5), (7, 3, 7.5, 0, 30, 1, 5), (9, 4, 9, 0, 40, 0, 7),
        (20, 1, 50, 0, 0, 1, -1), (21, 2, 50, 1e-3, 9, 1, 20), (30, 1, -50, 0, 0, 4, -1)]
HEADER = ("id", "type", "x", "y", "z", "radius", "parent")


def table(rows=ROWS, separator=" ", end="\n", cell=str):
    return "".join(separator.join(map(cell, row)) + end for row in rows)


def with_comma(value):
    return str(value).replace(".", ",")


class SWC(Case):
    def open(self, content, name="tree.swc"):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        with open(os.path.join(folder.name, name), "wb") as file:
            file.write(content if isinstance(content, bytes) else content.encode())
        return simple.OpenDataFile(file.name)

    def test_every_form_reads_the_same(self):
        order = (6, 0, 5, 4, 3, 2, 1)
        for content in (
                table(), table().rstrip(), table(end="\r\n"), table(end="\r"), table(ROWS[::-1]),
                "# Größe, 1 2 3\n\n \t\n" + table(end=" # 4 5\n\n"), "  " + table(separator=" \t "),
                table(separator="\t\t"), table(separator="\t").replace("\t10\t", "\t\t10\t"),
                table([row + ("", 1) for row in ROWS], "\t"),
                table(separator=","), table(separator=", "), table(separator=" , "),
                table(separator="\u00a0").replace("-7", "\u22127"),
                *(table([HEADER] + ROWS, separator) for separator in " \t,;"),
                "sep=;\nExport of 2024\n" + table([HEADER] + ROWS, ";", ";;\n") + ";;;;;;\n",
                *(table(separator=separator, cell=with_comma) for separator in " \t;"),
                table(separator=",", cell=lambda value: f'"{with_comma(value)}"'),
                table(separator="\t", cell=lambda value: with_comma(float(value))),
                table(cell=lambda value: str(float(value))), table(cell="{:+.18e}".format),
                table([row + (0.5, "left, upper") for row in ROWS]),
                table([row + ("1 2 3 4 5 6 7",) for row in ROWS], ","),
                table([("",) + HEADER] + [(n,) + row for n, row in enumerate(ROWS)], ","),
                table([[row[k] for k in order] for row in [HEADER] + ROWS], "\t"),
                table([range(7)] + ROWS, ","),
                table().replace(" -1\n", " 0\n"), ("# Größe\n" + table()).encode("cp1252"),
                *(("\ufeff# 血管\n" + table(end="\r\n")).encode(code)
                  for code in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")),
                table().encode("utf-16-le"), table().encode("utf-16-be")):
            tree = output(self.open(content))
            self.assertEqual(self.messages(), "", content)
            columns = [point_array(tree, "Id"), point_array(tree, "Type"),
                       *vtk_to_numpy(tree.GetPoints().GetData()).T, point_array(tree, "Radius")]
            self.assertEqual(np.transpose(columns).tolist(), [list(row[:6]) for row in ROWS],
                             content)
            self.assertEqual(vtk_to_numpy(tree.GetLines().GetData()).tolist(),
                             [3, 0, 1, 2, 2, 2, 3, 3, 2, 4, 5, 2, 6, 7], content)
            self.assertEqual(vtk_to_numpy(tree.GetVerts().GetData()).tolist(), [1, 8], content)

    def test_errors_name_their_line(self):
        for row, words in (("3 1 0 0 0 1 4", "parent 4 is missing"), ("3 1 0 0 0 1 3", "cycle"),
                           ("3 1 0 0 0 1 4\n4 1 0 0 0 1 3", "cycle"), ("3 1 0 0 0 1", "short"),
                           ("3,1,0,0", "short"), ("3 1 0 0 0 -1 1", "radius '-1' is negative"),
                           ("3 1 0 0 0 1 0", "parent 0 is missing"),
                           ("3 1 0 nan 0 1 1", "y 'nan' is not a number"),
                           ("3,1,,0,0,1,1", "x '' is not a number"),
                           ("3 1 0 0 1e999 1 1", "too large"), ("3.5 1 0 0 0 1 1", "whole number"),
                           ("2 1 0 0 0 1 1", "also that of line 4"), ("%s%n 1 0 0 0 1 1", "'%s%n'"),
                           ("3 1 1,234 0 0 1 1", "decimal mark")):
            content = "# comment\r\n\r\n" + table(ROWS[:2], end="\r\n") + row
            self.assert_refused(self.open(content), "tree.swc", "line 5:", words)
        wide = table([row + (1,) for row in [HEADER] + ROWS], "\t")
        self.assert_refused(self.open(wide.replace("0.125", "")), "line 3:", "y '' is not a number")
        self.assert_refused(self.open("l 1 0 0 0 1 -1\n"), "line 1:", "id 'l'")
        for content in ("", "# nothing\n", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"):
            self.assert_refused(self.open(content), "no nodes")
        self.assert_refused(simple.SWCReader(FileName="missing.swc"), "missing.swc", "opened")

    def test_from_a_file_to_a_radiograph_with_the_defaults(self):
        reader = self.open("1 1 0 0 0 2 -1\n2 3 0 0 4 1.5 1\n3 3 0 0 8 1 2\n", "Kegel ü.SWC")
        cone = simple.GeneralizedCylinders(Input=reader)
        self.assert_close(volume(cone), np.pi * 8 * 7 / 3, 1e-3)


if __name__ == "__main__":
    unittest.main()
