"""The .deb, laid over /usr in a mount namespace of its own, so that the system stays as it is."""

import pathlib
import sys
import unittest

from outside import BUILD, CMAKE, EXAMPLES, MAIN_JOB, PVPYTHON, Case

OVERLAID = ("unshare", "--map-root-user", "--mount", "sh", "-c",
            'mount -t overlay overlay -o lowerdir=root/usr:/usr /usr && exec "$@"', "sh")


@unittest.skipUnless((BUILD / "CPackConfig.cmake").exists(), "ParaView is not from a .deb")
class Deb(Case):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.succeed(CMAKE.with_name("cpack"), "--config", BUILD / "CPackConfig.cmake")
        cls.package, = cls.folder.glob("cellray_*.deb")
        cls.succeed("dpkg-deb", "--extract", cls.package, "root")

    def overlaid(self, *command):
        if self.attempt(*OVERLAID, "true").returncode:
            self.skipTest("there is no overlay to be had")
        return self.succeed(*OVERLAID, *command)

    def test_dependencies_are_named_and_met(self):
        needs = self.succeed("dpkg-deb", "--field", self.package, "Depends").strip()
        for name in ("paraview (<<", "python3-paraview", "liblapacke", "libgomp"):
            self.assertIn(name, needs)
        self.succeed("dpkg-checkbuilddeps", "-I", "-d", needs, "/dev/null")

    def test_pvpython_needs_no_setting(self):
        self.check_main_job(self.overlaid(PVPYTHON, "-c", MAIN_JOB),
                            pathlib.Path("/usr/lib/cellray/plugins"))

    def test_python_needs_no_setting(self):
        self.check_classes(self.overlaid(sys.executable, EXAMPLES / "classes.py"))

    def test_command(self):
        self.assertRegex(self.overlaid("/usr/bin/cellray", "--version"), r"^CellRay \d")


unittest.main()
