"""The manual's examples run, and its links lead somewhere."""

import contextlib
import glob
import os
import re
import runpy
import sys
import tempfile
import unittest
from unittest import mock

from support import ROOT, Case
from viewing import read_png

PAGES = [os.path.join(ROOT, "README.md")] + glob.glob(os.path.join(ROOT, "docs", "*.md"))
EXAMPLES = os.path.join(ROOT, "docs", "examples")


def read(path):
    with open(path) as file:
        return file.read()


class Manual(Case):
    def setUp(self):
        super().setUp()
        stack = contextlib.ExitStack()
        self.addCleanup(stack.close)
        stack.enter_context(contextlib.chdir(stack.enter_context(tempfile.TemporaryDirectory())))

    def test_the_scripts_that_stand_alone(self):
        for page, result in (("README.md", "xray.vti"), ("docs/first-steps.md", "surface.png")):
            exec(re.search(r"```python\n(.*?)```", read(os.path.join(ROOT, page)), re.S)[1], {})
            self.assertGreater(os.path.getsize(result), 3000)

    def test_the_pictures_can_be_made_again(self):
        sys.path.insert(0, EXAMPLES)
        for script, arguments, pictures in (
                ("stock_and_exact", ["shells.png"], ["shells"]),
                ("reconstructions", ["reconstructions.png"], ["reconstructions"]),
                ("isosurfaces", [os.environ["CELLRAY_CT"], "."], ["marschner-lobb", "skull"])):
            with mock.patch.object(sys, "argv", [script] + arguments):
                runpy.run_path(os.path.join(EXAMPLES, script + ".py"), run_name="__main__")
            for name in pictures:
                made, shown = (read_png(os.path.join(folder, name + ".png"))
                               for folder in (".", os.path.join(ROOT, "docs", "images")))
                self.assertLess(abs(made - shown).mean(), 1, name)

    def test_every_example_has_a_test(self):
        tests = "".join(map(read, glob.glob(os.path.join(ROOT, "Testing", "*", "test_*.py"))))
        examples = "".join(map(read, glob.glob(os.path.join(EXAMPLES, "*.py"))))
        for path in glob.glob(os.path.join(EXAMPLES, "*.py")):
            name = os.path.basename(path)[:-3]
            self.assertTrue(name in tests or f"import {name}" in examples, name)

    def test_links(self):
        for page in PAGES:
            for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", read(page)):
                path = os.path.join(os.path.dirname(page), target) if target else page
                self.assertTrue(os.path.exists(path), (page, target))
                if anchor:
                    headings = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
                                for heading in re.findall(r"^#+ (.*)", read(path), re.M)]
                    self.assertIn(anchor, headings, page)


if __name__ == "__main__":
    unittest.main()
