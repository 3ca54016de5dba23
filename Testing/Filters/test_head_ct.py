"""The main job on the real CT, whose file CELLRAY_CT names."""

import os
import sys
import unittest

import numpy as np
from paraview import simple

from support import ROOT, Case, images, radiograph, source

sys.path.append(os.path.join(ROOT, "docs", "examples"))
import cranium  # noqa: E402
import head_ct  # noqa: E402


@unittest.skipUnless("CELLRAY_CT" in os.environ, "CELLRAY_CT is not set")
class HeadCT(Case):
    def test_the_error_falls_with_the_degree(self):
        ct = source(cranium.read(os.environ["CELLRAY_CT"]))
        voxels = images(radiograph(ct, head_ct.LATERAL_VIEW))
        grid = simple.BCCGrid(Input=ct, CellSize=11, ValueRange=[-900, 4000], FitBoundary=True)
        fit, errors = simple.FitBernstein(Input=grid, Volume=ct), []
        for fit.Degree in head_ct.DEGREES:
            difference = images(radiograph(fit, head_ct.LATERAL_VIEW)) - voxels
            errors.append(np.sqrt(np.mean(difference ** 2)) / voxels.max())
        self.assertTrue((np.diff(errors) < 0).all(), errors)
        self.assertLess(errors[3], 0.01)
        self.assertAlmostEqual(fit.GetDataInformation().GetNumberOfCells(), 50000, delta=5000)


if __name__ == "__main__":
    unittest.main()
