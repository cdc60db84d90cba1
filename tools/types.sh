#!/bin/sh
# Type-check a user's program with mypy and Pyright, against a copy of the package that
# is installed as users get it. Run it with the environment's bin folder on the PATH.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

mkdir "$work/source" "$work/user"
cd "$root"
cp -r pyproject.toml setup.py ./*.md docs wrapnorm "$work/source"
# Types need no compiled kernel.
CC=false pip install -q --no-deps --target "$work/site" "$work/source"

cp tests/typed_program.py "$work/user"
cd "$work/user"
export PYTHONPATH="$work/site"
mypy --strict typed_program.py
echo '{"reportUnnecessaryTypeIgnoreComment": "error"}' > pyrightconfig.json
pyright typed_program.py
