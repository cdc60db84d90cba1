#!/bin/sh
# Test the last commit on other platforms, from an x86-64 Debian 12 machine, as root.
#
#     tools/platforms.sh arm64 windows python314 freethreaded wheel
#
# arm64         needs qemu-user, gcc-aarch64-linux-gnu and libc6-dev-arm64-cross
# windows       needs gcc-mingw-w64-x86-64, wine and micromamba
# python314     needs micromamba, as does freethreaded
# wheel         audits the abi3 wheel, and runs it on Python 3.11 and 3.14
set -eu
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset WRAPNORM_BACKEND
cd "$work"
python3 -m venv tools
tools/bin/pip install -q numpy setuptools
pip="$work/tools/bin/pip"

# Emulation is slow, so it runs the tests of the C, and leaves out those that start Python.
core="tests/kernels tests/normal/test_probability.py tests/normal/test_quantile.py
    tests/normal/test_sampling.py tests/normal/test_circular.py tests/test_promises.py
    tests/test_threads.py"
not_spawning="not environment_forces and not unknown_backend and not their_generator"
needs="numpy scipy pytest hypothesis mpmath"

fresh_source() {
    rm -rf "$work/source"
    git clone -q "$checkout" "$work/source"
    cd "$work/source"
}

# from_setup EXPRESSION: print a list of flags, from the names in setup.py.
from_setup() {
    "$work/tools/bin/python" -c "from setup import *; print(*($1))"
}

# cross_build COMPILER OUTPUT FLAG...
cross_build() {
    compiler=$1 output=$2
    shift 2
    # shellcheck disable=SC2046
    "$compiler" -shared -Wall -Werror -o "wrapnorm/_kernels/$output" wrapnorm/_kernels/c/*.c "$@" \
        $(from_setup "STRICT_FLAGS + SPEED_FLAGS + [f'-D{n}={v}' for n, v in kernel.define_macros]") -lm
}

conda_python() {
    folder=$1
    shift
    [ -d "$work/$folder" ] || micromamba create -y -q -p "$work/$folder" -c conda-forge "$@"
}

arm64() {
    root=$work/arm64
    mkdir -p "$root/apt/lists/partial" "$root/apt/archives/partial"
    : >"$root/apt/status"
    apt="apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64
        -o Dir::State::Lists=$root/apt/lists -o Dir::State::status=$root/apt/status
        -o Dir::Cache=$root/apt -o APT::Sandbox::User=root"
    $apt update
    $apt install -y --download-only --no-install-recommends python3.11 libpython3.11-dev libstdc++6
    for package in "$root"/apt/archives/*.deb; do dpkg -x "$package" "$root"; done
    # shellcheck disable=SC2086
    "$pip" install -q --target "$root/site" --only-binary :all: --python-version 3.11 \
        --platform manylinux_2_28_aarch64 --platform manylinux2014_aarch64 $needs
    fresh_source
    cross_build aarch64-linux-gnu-gcc _compiled.abi3.so -fPIC -I"$root/usr/include/python3.11" \
        -idirafter "$root/usr/include" -I"$root/site/numpy/_core/include"
    # shellcheck disable=SC2086
    PYTHONPATH=$root/site qemu-aarch64 -L "$root" "$root/usr/bin/python3.11" \
        -m pytest -q $core -k "$not_spawning and not numpy"
}

windows() {
    root=$work/windows
    conda_python windows --platform win-64 python=3.11
    # shellcheck disable=SC2086
    "$pip" install -q --target "$root/Lib/site-packages" --only-binary :all: \
        --python-version 3.11 --platform win_amd64 colorama $needs
    fresh_source
    # shellcheck disable=SC2046
    cross_build x86_64-w64-mingw32-gcc _compiled.pyd -DMS_WIN64 -I"$root/include" \
        -I"$root/Lib/site-packages/numpy/_core/include" "$root/python3.dll" \
        $(from_setup MINGW_FLAGS)
    export WINEPREFIX="$work/wine" WINEDEBUG=-all WINEPATH="$root;$root/Library/bin"
    # Wine's own C runtime lacks functions that NumPy needs, so take the packaged one.
    export WINEDLLOVERRIDES=ucrtbase=n,b
    # Wine gives Python its standard streams only if they are pipes.
    # shellcheck disable=SC2086
    : | {
        wine "$root/python.exe" -c "import wrapnorm; print('back end', wrapnorm.backend)"
        wine "$root/python.exe" -m pytest -q $core -k "$not_spawning and not numpy" && : >passed
    } 2>&1 | cat
    [ -f passed ]
}

python314() {
    conda_python python314 python=3.14 pip
    fresh_source
    "$work/python314/bin/python" -m venv .venv
    .venv/bin/pip install -q -e '.[test]'
    .venv/bin/python -m pytest -q -n auto
}

freethreaded() {
    conda_python freethreaded python-freethreading=3.14 pip
    fresh_source
    "$work/freethreaded/bin/python" -m venv .venv
    # shellcheck disable=SC2086
    .venv/bin/pip install -q -e . $needs
    # shellcheck disable=SC2086
    .venv/bin/python -m pytest -q $core
}

wheel() {
    "$pip" install -q build auditwheel abi3audit patchelf
    fresh_source
    "$work/tools/bin/python" -m build --outdir dist . >build.log 2>&1 || { cat build.log; exit 1; }
    PATH=$work/tools/bin:$PATH auditwheel repair --wheel-dir "$work/wheels" dist/*abi3*.whl
    cd "$work"
    tools/bin/abi3audit --strict --summary wheels/*.whl
    tools/bin/python -m zipfile -e wheels/*.whl unpacked
    library=unpacked/wrapnorm/_kernels/_compiled.abi3.so
    [ "$(nm -D --defined-only --format=just-symbols $library)" = PyInit__compiled ]
    if readelf -d -S $library | grep -E 'RUNPATH|RPATH|\.symtab|\.debug'; then exit 1; fi
    du -h wheels/*.whl $library
    conda_python python314 python=3.14 pip
    for python in python3 python314/bin/python; do
        "$python" -m venv --clear venv
        venv/bin/pip install -q --only-binary :all: wheels/*.whl
        venv/bin/python source/examples/quickstart.py | tee log
        grep -Eq 'backend: (avx|baseline)' log
    done
}

for platform in "$@"; do
    echo "== $platform"
    ("$platform")
done
