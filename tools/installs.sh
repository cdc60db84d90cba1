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
import numpy, scipy


def floating_point_state():
    """Say whether subnormal numbers and long doubles keep their digits."""
    one = numpy.longdouble(1)
    return sys.float_info.min / 2 > 0, one + numpy.finfo(one).eps > one


before = floating_point_state()
import wrapnorm

assert floating_point_state() == before, "the import changed the floating-point state"
assert abs(wrapnorm.cdf(1, 0, 1) - 0.34134480954680824) < 1e-15
assert numpy.isnan(wrapnorm.pdf([numpy.nan, 0], 0, [1, -1])).all()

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

# try_flags CC FLAGS compiled|numpy: the kernel is right or absent, whatever the flags.
try_flags() {
    (export CC="$1" CFLAGS="$2" LDFLAGS="$2" && try "$1 $2" python3 "$3" "$sdist")
}
for cc in gcc clang; do
    try_flags $cc "-O2 -funsafe-math-optimizations" compiled
    try_flags $cc "-Ofast -ffast-math" compiled
done
try_flags gcc -fsingle-precision-constant numpy
if [ "$(uname -m)" = x86_64 ]; then
    try_flags gcc -mpc32 compiled
    try_flags gcc -mfpmath=387 numpy
fi

# GCC 14 makes this warning an error. The constraint holds in the build's own environment.
echo numpy==2.0.0 >oldest.txt
(export PIP_CONSTRAINT="$work/oldest.txt" PIP_BUILD_CONSTRAINT="$work/oldest.txt" &&
    try_flags gcc -Werror=incompatible-pointer-types compiled)

(export CC=clang && try "clang" python3 compiled "$sdist[test]")
grep -q "clang version" venv/lib/*/site-packages/wrapnorm/_kernels/_compiled*.so
suite

try "the oldest NumPy and SciPy" python3 compiled "$wheel[test]" numpy==2.0.0 scipy==1.15.0
suite
try "the newest NumPy and SciPy" "${NEWEST_PYTHON:-python3}" compiled "$sdist[test]"
suite
