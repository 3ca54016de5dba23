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
echo "layers"
python3 Scripts/check_layers.py
echo "shellcheck"
sources sh | xargs -0 shellcheck run .ci/run
echo "flake8"
sources py | xargs -0 flake8
echo "mypy"
mypy --cache-dir "$build/mypy"

echo "clang-tidy"
# The analyser's default budget is four times this, and most of the run.
budget=(--extra-arg={-Xclang,-analyzer-config,-Xclang,max-nodes=56000})
sources 'c|cxx' | python3 Scripts/tidy_commands.py "$build" |
  xargs -0 -n 1 -P "$(nproc)" clang-tidy --quiet --config-file=.clang-tidy -p "$build/tidy" \
    "${budget[@]}" 2>&1 | { grep -v ' generated\.$' || true; }
echo "Lint passed."
