"""Writes BUILD/tidy/compile_commands.json for clang-tidy. Reads the sources to check, and prints
the files to run it on: a unity file stands for all that it includes. Names end with a zero byte."""

import json
import re
import sys
from pathlib import Path


def main(build: Path) -> None:
    folder = build / "tidy"
    folder.mkdir(exist_ok=True)
    remaining = {str(Path(name).resolve()) for name in sys.stdin.read().split("\0") if name}
    entries = [entry for entry in json.loads((build / "compile_commands.json").read_text())
               if "_sanitized" not in entry["command"]]
    # Each file once, and the kernels for one instruction set.
    entries.sort(key=lambda entry: "=avx2" in entry["command"])
    commands = list({entry["file"]: entry for entry in entries}.values())
    unities: list[str] = []
    for entry in commands:
        entry["command"] = re.sub(r"-fno-semantic-interposition|-include \S*cmake_pch\.h\S*", "",
                                  entry["command"])
        text = Path(entry["file"]).read_text() if "/Unity/" in entry["file"] else ""
        included = [name for name in re.findall(r'#include "(.*)"', text)
                    if str(Path(name).resolve()) in remaining]
        if included:
            # The analyser looks into included sources only under this name.
            unity = folder / f"UnifiedSource{len(unities)}.cxx"
            unity.write_text("".join(f'#include "{name}" // NOLINT(bugprone-suspicious-include)\n'
                                     for name in included))
            entry["command"] = entry["command"].replace(entry["file"], str(unity))
            entry["file"] = str(unity)
            unities.append(str(unity))
            remaining -= {str(Path(name).resolve()) for name in included}
    (folder / "compile_commands.json").write_text(json.dumps(commands))
    print(*unities, *sorted(remaining), sep="\0", end="\0")


main(Path(sys.argv[1]))
