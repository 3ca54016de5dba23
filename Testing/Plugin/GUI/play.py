"""play.py PARAVIEW RECORDING plays it in the real GUI, and compares the view with its baseline.

ParaView's own comparison lets through pictures in which 40% of the pixels are wrong. So it is given
a threshold that no picture meets, which makes it save the view and end with the status 1."""

import os
import subprocess
import sys
import tempfile
import unittest

from support import COMPLAINT, ROOT, without_mpi
from viewing import assert_baseline, read_png

GUI, RECORDING = sys.argv[1:]
NAME = os.path.basename(RECORDING).removesuffix(".xml")
# A registration ends a fraction of a pixel from the truth, which moves the edges of the facets.
WRONG_PIXELS = 0.02 if NAME == "AtlasAndRegistration" else 1e-3


class Recording(unittest.TestCase):
    def test_it_ends_with_the_baseline(self):
        with tempfile.TemporaryDirectory() as folder:
            done = subprocess.run(
                [GUI, "--dr", f"--test-directory={folder}", f"--data-directory={ROOT}/Data",
                 f"--test-script={RECORDING}", f"--test-baseline={ROOT}/Data/Baselines/{NAME}.png",
                 "--test-threshold=-1", "--exit"], env=without_mpi(), timeout=100,
                stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
            self.assertRegex(done.stdout, r"is finished\. Success = +true")
            self.assertNotRegex(done.stdout, COMPLAINT)
            self.assertEqual(done.returncode, 1, done.stdout)
            assert_baseline(self, read_png(f"{folder}/{NAME}.png"), NAME, WRONG_PIXELS)


unittest.main(argv=sys.argv[:1])
