"""`cellray drr` against `plastimatch drr`, on a random CT with air round it."""

import shlex
import shutil
import unittest

import numpy as np
from vtkmodules import vtkIOImage

from outside import COMMAND, Case, read_image, write_metaimage

PLACE = {"ElementSpacing": "5 4 6", "Offset": "-50 -45 -40"}
OBLIQUE = '-n "1 2 0.7" --vup "0.2 0 1" -o "7 -3 4" --sad 400 --sid 650 -r "50 36" -z "260 220"'
TOLERANCE = 1e-4  # of the peak


@unittest.skipUnless(shutil.which("plastimatch"), "there is no Plastimatch")
class Plastimatch(Case):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        # Plastimatch leaves out the last voxel of every ray, so that has to be air.
        cls.ct = np.pad(np.random.default_rng(1).uniform(-1100, 1500, (14, 22, 18)), 1,
                        constant_values=-1000)
        write_metaimage(cls.folder / "ct.mha", cls.ct, **PLACE)
        write_metaimage(cls.folder / "mu.mha", (cls.ct + 1000) * 2e-5, **PLACE)

    def views(self, program, flags):
        self.succeed(program, "drr", "-O", "view", *shlex.split(flags))
        views = []
        for path in sorted(self.folder.glob("view*.pfm")):
            _, size, _, values = path.read_bytes().split(b"\n", 3)
            views.append(np.frombuffer(values, "<f4").reshape(*map(int, size.split()[::-1])))
            path.unlink()
        return np.array(views)

    def check(self, ours, theirs):
        self.assertEqual(ours.shape, theirs.shape)
        self.assertGreater(np.ptp(theirs), 0.1)
        self.assertLess(np.abs(ours - theirs).max(), TOLERANCE * theirs.max())

    def test_same_flags_same_pictures(self):
        for flags in ("ct.mha", f"{OBLIQUE} ct.mha", "-a 3 -I ct.mha", "-y -0.4 -a 2 -N 25 ct.mha",
                      f'{OBLIQUE} -c "20.5 11" -w "5 40 3 28" ct.mha',
                      f"{OBLIQUE} -P none -e -s 3 mu.mha"):
            with self.subTest(flags):
                self.check(self.views(COMMAND, flags), self.views("plastimatch", flags))

    def test_the_manuals_mapping_to_the_other_flags(self):
        self.succeed(COMMAND, *"""radiograph mu.mha -o mapped.mha --voxels --attenuation-scale 0.1
            --direction -1 -2 -0.7 --view-up 0.2 0 1 --isocenter 7 -3 4 --source-to-isocenter 400
            --source-to-detector 650 --resolution 50 36 --detector-size 260 220""".split())
        self.check(read_image(vtkIOImage.vtkMetaImageReader(), self.folder / "mapped.mha")[:, ::-1],
                   self.views("plastimatch", f"{OBLIQUE} -P none mu.mha"))

    def test_a_scan_lies_in_the_same_place_however_it_is_stored(self):
        theirs = self.views("plastimatch", f"{OBLIQUE} ct.mha")
        # Its axes are y, -z and x, which are left-handed.
        write_metaimage(self.folder / "turned.mha", self.ct[::-1].transpose(2, 0, 1),
                        ElementSpacing="4 6 5", Offset="-50 -45 50",
                        TransformMatrix="0 1 0 0 0 -1 1 0 0")
        for name in ("turned.mha", "other.mhd", "other.nrrd", "other.nii.gz"):
            with self.subTest(name):
                if name != "turned.mha":
                    self.succeed("plastimatch", "convert", "--input", "turned.mha",
                                 "--output-img", name)
                self.check(self.views(COMMAND, f"{OBLIQUE} {name}"), theirs)

    def test_the_last_voxel_counts(self):
        write_metaimage(self.folder / "water.mha", np.zeros((16, 24, 20)), **PLACE)
        np.testing.assert_allclose(self.views(COMMAND, '-r "1 1" water.mha'), 0.22, rtol=1e-5)


unittest.main()
