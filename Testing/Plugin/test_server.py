"""A client of pvserver sees what the built-in server shows. Run it through isolate.py."""

import os
import subprocess
import unittest

import numpy as np
from paraview import simple

from support import Case, last_frame, without_mpi
from viewing import make_view, screenshot


def take_pictures():
    view = make_view([50, 30, 40], CameraFocalPoint=[0, 0, 0])
    wavelet = simple.Wavelet()
    model = simple.FitBernstein(Input=simple.BCCGrid(Input=wavelet, CellSize=5), Volume=wavelet)
    display = simple.Show(model, view, Representation="Exact Volume", ExactIsovalues=[120, 180],
                          ExactShading="Phong", ExactClip=1, ExactClipNormal=[1, 0, 1])
    display.LookupTable.RescaleTransferFunction(40, 280)
    pictures = {}
    for display.ExactBackend in ("CPU", "OpenGL"):
        for display.ExactMode in ("Composite", "X-Ray", "Isosurface", "Maximum"):
            pictures[str(display.ExactBackend), str(display.ExactMode)] = screenshot(view)
    return pictures, last_frame(display)


@unittest.skipUnless(os.environ.get("CELLRAY_ISOLATED"), "pvserver would be open to the network")
class Server(Case):
    def test_a_client_sees_the_same(self):
        expected, _ = take_pictures()
        with subprocess.Popen(["pvserver", "--force-offscreen-rendering"], stdout=subprocess.PIPE,
                              text=True, env=without_mpi()) as server:
            try:
                next(line for line in server.stdout if "Accepting" in line)
                simple.Connect("localhost")
                pictures, frame = take_pictures()
                simple.Disconnect()
                simple.Connect()
            finally:
                server.kill()
        self.assertEqual(frame["backend"], "OpenGL")
        for name, picture in pictures.items():
            self.assertGreater(picture.max(), 100, name)
            self.assertLessEqual(np.abs(picture - expected[name]).max(), 1, name)


if __name__ == "__main__":
    unittest.main()
