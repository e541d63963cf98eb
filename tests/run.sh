#!/bin/sh
# Build the sdist, and from it the wheel; install that into .venv (or $VENV); and test it.
set -eu
cd "$(dirname "$0")/.."
venv=${VENV:-.venv}
"${PYTHON:-python3}" -m venv "$venv"
python=$venv/bin/python
export PYTHONSAFEPATH=1  # import the installed package, not the sources here

rm -rf "$venv/dist"
"$python" -m pip install --quiet build
echo "compiling cutclust, which takes a few minutes"
"$python" -m build --outdir "$venv/dist" >"$venv/build.log" 2>&1 || { cat "$venv/build.log"; exit 1; }
wheel=$(ls "$venv"/dist/*.whl)
"$python" -m pip install --quiet --force-reinstall --no-deps "$wheel"
"$python" -m pip install --quiet "$wheel[test]"
LD_PRELOAD=${PRELOAD:-${LD_PRELOAD:-}} "$python" -m pytest -p no:benchmark \
    --numprocesses auto --maxprocesses 4 --dist loadfile "$@"
