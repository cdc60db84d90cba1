#!/bin/sh
# Run the tests with the kernel under AddressSanitizer and UBSan, in a copy of the
# working tree. Needs Linux, gcc and the test command's .venv (or set PYTHON).
# Arguments go to pytest.
set -eu
cd "$(dirname "$0")/.."
python=${PYTHON:-$PWD/.venv/bin/python}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git ls-files -z --cached --others --exclude-standard | xargs -0 cp --parents -t "$work"
cd "$work"

# Python's own flags include -fwrapv, which would hide signed overflow.
checks="-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all"
CC=gcc CFLAGS="$checks -fno-wrapv -g" LDFLAGS=$checks \
    "$python" -m pip install -q --no-deps --target built .
cp built/wrapnorm/_kernels/_compiled*.so wrapnorm/_kernels/
grep -q __asan_report wrapnorm/_kernels/_compiled*.so

# Python frees little at exit, so leak reports would be noise. Capturing at the
# level of sys lets a sanitizer's report reach the terminal.
unset WRAPNORM_BACKEND
LD_PRELOAD="$(gcc -print-file-name=libasan.so) $(gcc -print-file-name=libstdc++.so)" \
    ASAN_OPTIONS=detect_leaks=0 "$python" -m pytest -q --capture=sys "$@"
