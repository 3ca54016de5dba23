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
        cls.scan = source(cranium.read(os.environ["CELLRAY_CT"]))

    def prepare(self, rates, cell_size, resolution):
        subset = simple.ExtractSubset(Input=self.scan, VOI=[0, 255, 0, 255, 0, 107])
        subset.SampleRateI, subset.SampleRateJ, subset.SampleRateK = rates
        self.ct = synthetic.take(subset)
        self.master = synthetic.master_mesh(self.ct, cell_size)
        voxels, self.mesh = synthetic.subject(self.ct, self.master, 100)
        self.targets = source(synthetic.xrays(voxels, resolution))
        self.truth = synthetic.vertices(self.mesh)

    def test_rigid_registration_ends_within_half_a_millimetre(self):
        self.prepare((2, 2, 1), 16, 128)
        model = source(self.mesh)
        errors = [head_atlas.rigid_error(head_atlas.register(model, self.targets, self.truth, seed),
                                         self.truth) for seed in range(20)]
        self.assertGreaterEqual(np.sum(np.array(errors) < 0.5), 19, errors)

    def test_modes_halve_the_error_on_a_subject_that_was_left_out(self):
        self.prepare((5, 5, 4), 28, 96)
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
