#!/bin/sh
# Install the last commit as new users would, outside the checkout, and test it.
# Needs git, gcc and clang. The newest SciPy may need a newer Python than python3:
#
#     NEWEST_PYTHON=python3.13 tools/installs.sh
set -eu
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset WRAPNORM_BACKEND
export PIP_NO_CACHE_DIR=1 # or pip might reuse a wheel that another compiler built
cd "$work"

git clone -q "$checkout" source
python3 -m venv builder
builder/bin/pip install -q build
# Given no options, build makes the wheel from the source distribution.
CC=gcc builder/bin/python -m build --outdir dist source >build.log 2>&1 ||
    { cat build.log; exit 1; }
wheel=$(echo "$work"/dist/*.whl)
sdist=$(echo "$work"/dist/*.tar.gz)

# The tests read files in wrapnorm/. Without its __init__.py, it cannot shadow an install.
cp -R source suite
rm suite/wrapnorm/__init__.py

# try TITLE PYTHON compiled|numpy REQUIREMENT...
try() {
    echo "== $1"
    "$2" -m venv --clear venv
    expected=$3
    shift 3
    venv/bin/pip install -q "$@"
    venv/bin/python - "$expected" <<'PYTHON'
import platform, sys
import numpy, scipy, wrapnorm

print(f"Python {platform.python_version()}, NumPy {numpy.__version__},", end=" ")
print(f"SciPy {scipy.__version__}, back end {wrapnorm.backend}")
assert wrapnorm.__file__.startswith(sys.prefix), wrapnorm.__file__
assert (wrapnorm.backend == "numpy") == (sys.argv[1] == "numpy"), "wrong back end"
PYTHON
    venv/bin/python suite/examples/quickstart.py >log
    tail -n 1 log
}

suite() {
    (cd suite && ../venv/bin/python -m pytest -q -n auto >../log) || { cat log; exit 1; }
    tail -n 1 log
}

try "a wheel built by gcc from the source distribution" python3 compiled "$wheel"
try "a git URL" python3 compiled "git+file://$work/source"

(export CC=/no/such/compiler && try "no compiler" python3 numpy "$sdist")
(export CC=clang && try "clang" python3 compiled "$sdist[test]")
grep -q "clang version" venv/lib/*/site-packages/wrapnorm/_kernels/_compiled*.so
suite

try "the oldest NumPy and SciPy" python3 compiled "$wheel[test]" numpy==2.0.0 scipy==1.15.0
suite
try "the newest NumPy and SciPy" "${NEWEST_PYTHON:-python3}" compiled "$sdist[test]"
suite
