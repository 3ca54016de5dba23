"""The atlas filters on two ranks. Run it through isolate.py."""

import os
import re
import subprocess
import unittest

import numpy as np

from support import ROOT, without_mpi
from test_mpi import MPIEXEC


class TwoRanks(unittest.TestCase):
    def test_a_divided_atlas_and_a_divided_image_are_registered(self):
        script = os.path.join(ROOT, "Testing", "Helpers", "parallel_atlas.py")
        environment = {**without_mpi(), "OMP_NUM_THREADS": "1", "OMPI_MCA_mpi_yield_when_idle": "1"}
        text = subprocess.run(MPIEXEC + ["2", "pvbatch", script], env=environment, timeout=120,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True).stdout
        self.assertNotRegex(text, r"(ERR|WARN)\|")
        found = np.array(re.findall(r"Found (\S+) (\S+) (\d+)", text), dtype=float)
        np.testing.assert_allclose(found, [[0, 1.5, 2 * 64 * 64], [0, 0, 2 * 64 * 64]], atol=0.05)


if __name__ == "__main__":
    unittest.main()
