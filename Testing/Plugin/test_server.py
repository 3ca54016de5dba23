"""A client of pvserver sees what the built-in server shows. Run it through isolate.py."""

import subprocess
import unittest

import numpy as np
from paraview import simple

from support import COMPLAINT, Case, last_frame, needs_isolation, without_mpi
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


@needs_isolation
class Server(Case):
    def test_a_client_sees_the_same(self):
        expected, _ = take_pictures()
        with subprocess.Popen(["pvserver", "--force-offscreen-rendering"], stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, text=True, env=without_mpi()) as server:
            try:
                next(line for line in server.stdout if "Accepting" in line)
                simple.Connect("localhost")
                pictures, frame = take_pictures()
                simple.Disconnect()
                simple.Connect()
                log = server.communicate(timeout=60)[0]
            finally:
                server.kill()
        self.assertEqual(server.returncode, 0, log)
        self.assertNotRegex(log, COMPLAINT)
        self.assertEqual(frame["backend"], "OpenGL")
        for name, picture in pictures.items():
            self.assertGreater(picture.max(), 100, name)
            self.assertLessEqual(np.abs(picture - expected[name]).max(), 1, name)


if __name__ == "__main__":
    unittest.main()
