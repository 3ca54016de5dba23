#!/usr/bin/env bash
# The linters and the type checker. Called by ./run lint, with the build folder.
set -euo pipefail
build=$1
cd "$(dirname "${BASH_SOURCE[0]}")/.."

sources() {
  find CMake Core Filters Rendering Plugin Python Scripts Testing docs -type f \
    -regextype posix-extended -regex ".*\.($1)" -print0
}

# Debian's own, also where another Python comes first on the PATH.
PATH=/usr/bin:$PATH

echo "clang-format"
sources 'c|h|cxx' | xargs -0 clang-format --dry-run --Werror
echo "shellcheck"
sources sh | xargs -0 shellcheck run .ci/run
echo "flake8"
sources py | xargs -0 flake8
echo "mypy"
mypy --cache-dir "$build/mypy"

echo "clang-tidy"
# Each file once, and the kernels for one instruction set.
mkdir -p "$build/tidy"
python3 - "$build" <<'PYTHON'
import json, sys
with open(sys.argv[1] + "/compile_commands.json") as file:
    entries = [entry for entry in json.load(file) if "_sanitized" not in entry["command"]]
entries.sort(key=lambda entry: "=avx2" in entry["command"])
commands = list({entry["file"]: entry for entry in entries}.values())
for entry in commands:
    entry["command"] = entry["command"].replace("-fno-semantic-interposition", "")
with open(sys.argv[1] + "/tidy/compile_commands.json", "w") as file:
    json.dump(commands, file)
PYTHON
# The analyser's default budget is four times this, and most of the run.
budget=(--extra-arg={-Xclang,-analyzer-config,-Xclang,max-nodes=56000})
sources 'c|cxx' | xargs -0 -n 1 -P "$(nproc)" clang-tidy --quiet -p "$build/tidy" "${budget[@]}" 2>&1 |
  { grep -v ' generated\.$' || true; }
echo "Lint passed."
