"""The main job on the real CT, whose file CELLRAY_CT names."""

import os
import re
import sys
import unittest

import numpy as np
from paraview import simple

from support import ROOT, Case, images, radiograph, source

sys.path.append(os.path.join(ROOT, "docs", "examples"))
import cranium  # noqa: E402
import head_ct  # noqa: E402


def find_numbers(page, pattern):
    with open(os.path.join(ROOT, page)) as file:
        text = re.search(pattern, file.read())[1]
    return [float(number) for number in re.findall(r"[\d.]+", text.replace(",", ""))]


@unittest.skipUnless("CELLRAY_CT" in os.environ, "CELLRAY_CT is not set")
class HeadCT(Case):
    def test_the_errors_are_those_of_the_manual(self):
        ct = source(cranium.read(os.environ["CELLRAY_CT"]))
        voxels = images(radiograph(ct, head_ct.LATERAL_VIEW))
        grid = simple.BCCGrid(Input=ct, CellSize=11, ValueRange=[-900, 4000], FitBoundary=True)
        fit, errors = simple.FitBernstein(Input=grid, Volume=ct), []
        for fit.Degree in head_ct.DEGREES:
            difference = images(radiograph(fit, head_ct.LATERAL_VIEW)) - voxels
            errors.append(np.sqrt(np.mean(difference ** 2)) / voxels.max())
        self.assertTrue((np.diff(errors) < 0).all(), errors)
        stated = find_numbers("docs/performance.md", r"RMS difference, of the peak(.*)")
        np.testing.assert_allclose(100 * np.array(errors), stated, rtol=0, atol=0.005)
        self.assertEqual(find_numbers("README.md", r"([\d.]+)% RMS"), [stated[3]])
        self.assertEqual(find_numbers("README.md", r"demo's ([\d,]+) cubic"),
                         [fit.GetDataInformation().GetNumberOfCells()])


if __name__ == "__main__":
    unittest.main()
