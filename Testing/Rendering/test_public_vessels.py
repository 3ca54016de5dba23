"""Public centre lines, in the folder that CELLRAY_DATA names."""

import os
import unittest

import numpy as np
from paraview import simple

from support import Case, output, point_array
from tubes import volume


@unittest.skipUnless("CELLRAY_DATA" in os.environ, "CELLRAY_DATA is not set")
class PublicVessels(Case):
    def test_both_methods_agree_and_a_shared_trunk_counts_once(self):
        for name, shares_trunk in (("aorta-centerline.vtp", True),
                                   ("example_centerline_ICA.swc", False)):
            path = os.path.join(os.environ["CELLRAY_DATA"], "vessels", name)
            tubes = simple.GeneralizedCylinders(Input=simple.OpenDataFile(path))
            self.assertGreater(np.ptp(point_array(output(tubes), "Radius")), 0.1)
            exact = volume(tubes)
            tubes.Method = "Droplets"
            self.assert_close(volume(tubes), exact, 0.005, name)
            tubes.Method, tubes.Exclusion = "Exact", 0
            self.assertEqual(volume(tubes) > 1.5 * exact, shares_trunk, name)


if __name__ == "__main__":
    unittest.main()
