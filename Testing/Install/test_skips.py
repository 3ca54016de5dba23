"""CI's check sees each way in which CTest, unittest and cmocka let a test pass without running."""

import sys
import unittest

from outside import CMAKE, ROOT, Case

PYTHON = """import unittest
class Tests(unittest.TestCase):
    def test_runs(self): pass
    {}
{}
"""
SCRIPTS = {
    "whole": ("", "unittest.main()"),
    "one_case": ("def test_other(self): self.skipTest('')", "unittest.main()"),
    "subtest": ("def test_other(self):\n        with self.subTest(): self.skipTest('')",
                "unittest.main()"),
    "known_fault": ("test_other = unittest.expectedFailure(lambda self: 1 / 0)", "unittest.main()"),
    "no_case": ("del test_runs", "unittest.main(exit=False)"),
    "no_main": ("", ""),
    "long_winded": ("def test_other(self): print('word' * 999)", "unittest.main()"),
}
C = """#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <cmocka.h>
static void runs(void **state) {}
static void other(void **state) { BODY; }
int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(runs), cmocka_unit_test(other)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
"""
OTHERS = """add_test(core.whole ./whole)
add_test(core.one_case ./one_case)
add_test(by_status sh -c "exit 77")
set_tests_properties(by_status PROPERTIES SKIP_RETURN_CODE 77)
add_test(disabled true)
set_tests_properties(disabled PROPERTIES DISABLED ON)
"""


class Skips(Case):
    def test_each_kind_is_named_unless_it_is_allowed(self):
        (self.folder / "tests.c").write_text(C)
        for name, body in (("whole", ""), ("one_case", "skip()")):
            self.succeed("cc", f"-DBODY={body}", "tests.c", "-lcmocka", "-o", name)
        for name, parts in SCRIPTS.items():
            (self.folder / f"{name}.py").write_text(PYTHON.format(*parts))
        (self.folder / "CTestTestfile.cmake").write_text(OTHERS + "".join(
            f'add_test(python.{name} "{sys.executable}" {name}.py)\n' for name in SCRIPTS))
        self.succeed(CMAKE.with_name("ctest"), "--output-junit", "report.xml")

        check = (sys.executable, ROOT / "Testing/Helpers/check_skips.py", "report.xml")
        skipped = ["core.one_case", "by_status", "disabled"] + [
            f"python.{name}" for name in SCRIPTS if name != "whole"]
        result = self.attempt(*check)
        self.assertEqual(result.returncode, 1)
        self.assertCountEqual([line.split()[0] for line in result.stderr.splitlines()], skipped)
        self.assertEqual(self.attempt(*check, *skipped[1:]).returncode, 1)
        self.succeed(*check, *skipped)


unittest.main()
