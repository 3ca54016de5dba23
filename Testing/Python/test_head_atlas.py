"""A small version of docs/examples/head_atlas.py, on the CT whose file CELLRAY_CT names."""

import os
import sys
import unittest

import numpy as np
from paraview import simple

from support import ROOT, Case, source

sys.path.append(os.path.join(ROOT, "docs", "examples"))
import cranium  # noqa: E402
import head_atlas  # noqa: E402
import synthetic  # noqa: E402


@unittest.skipUnless("CELLRAY_CT" in os.environ, "CELLRAY_CT is not set")
class SyntheticHeads(Case):
    @classmethod
    def setUpClass(cls):
        scan = source(cranium.read(os.environ["CELLRAY_CT"]))
        cls.ct = synthetic.take(simple.ExtractSubset(
            Input=scan, VOI=[0, 255, 0, 255, 0, 107], SampleRateI=4, SampleRateJ=4, SampleRateK=3))
        cls.master = synthetic.master_mesh(cls.ct, 22)
        voxels, cls.mesh = synthetic.subject(cls.ct, cls.master, 100)
        cls.targets, cls.truth = source(synthetic.xrays(voxels, 128)), synthetic.vertices(cls.mesh)

    def test_rigid_registration_ends_within_half_a_millimetre(self):
        model = source(self.mesh)
        errors = [head_atlas.rigid_error(head_atlas.register(model, self.targets, self.truth, seed),
                                         self.truth) for seed in range(20)]
        self.assertGreaterEqual(np.sum(np.array(errors) < 0.5), 19, errors)

    def test_modes_halve_the_error_on_a_subject_that_was_left_out(self):
        meshes = [source(synthetic.subject(self.ct, self.master, seed)[1]) for seed in range(16)]
        registration = head_atlas.register(simple.ShapeAtlas(Input=meshes), self.targets,
                                           self.truth, 0)
        deformable, rigid = synthetic.mean_error(registration, self.truth), []
        registration.NumberOfModes = 0
        for registration.Metric in head_atlas.METRICS:
            rigid.append(synthetic.mean_error(registration, self.truth))
        self.assertLess(deformable, min(rigid) / 2)


if __name__ == "__main__":
    unittest.main()
