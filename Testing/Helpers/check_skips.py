"""Fails if a test, or a case in one, did not run. It reads the report of `ctest --output-junit`, so
it covers every test, however that was added:

    python3 check_skips.py REPORT.xml [NAME OF A TEST THAT MAY BE SKIPPED ...]
"""

import re
import sys
from xml.etree import ElementTree

SIGNS = re.compile(r"""^(
    OK\ \(.*(skipped|expected\ failures)=.* | Ran\ 0\ tests.*   # unittest
  | \[\ +SKIPPED\ +\].* | \[=+\]\ .*\b0\ test\(s\)\ run.*       # cmocka
  | .*test\ output\ was\ removed.*                              # CTest cut what might have told
)$""", re.MULTILINE | re.VERBOSE)
UNITTESTS = ("python.", "opengl.", "gui.", "install.")


def find_reason(test):
    printed = test.findtext("system-out") or ""
    if sign := SIGNS.search(printed):
        return sign[0]
    if test.get("status") not in ("run", "fail"):
        return f"its status is '{test.get('status')}'"
    if test.get("name").startswith(UNITTESTS) and not re.search(r"^Ran \d+ test", printed, re.M):
        return "it ended without unittest's summary"
    return None


def main(report, *allowed):
    tests = ElementTree.parse(report).findall("testcase")
    faults = [f"{test.get('name')} did not run in full: {reason}" for test in tests
              if test.get("name") not in allowed and (reason := find_reason(test))]
    if faults or not tests:
        sys.exit("\n".join(faults) or "No test ran.")
    print("No test was skipped unexpectedly.")


if __name__ == "__main__":
    main(*sys.argv[1:])
