"""The atlas filters on two ranks. Run it through isolate.py."""

import re
import unittest

import numpy as np

from support import needs_isolation, run_on_ranks


@needs_isolation
class TwoRanks(unittest.TestCase):
    def test_a_divided_atlas_and_a_divided_image_are_registered(self):
        text = run_on_ranks(2, "parallel_atlas.py")
        found = np.array(re.findall(r"Found (\S+) (\S+) (\d+)", text), dtype=float)
        np.testing.assert_allclose(found, [[0, 1.5, 2 * 64 * 64], [0, 0, 2 * 64 * 64]], atol=0.05)


if __name__ == "__main__":
    unittest.main()
