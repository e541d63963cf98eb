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
if [ -z "${MAY_SKIP_PEERS:-}" ]; then
    "$python" -m pip install --quiet "${wheel}[test]"
elif ! "$python" -m pip install --quiet --only-binary :all: "${wheel}[test]" 2>/dev/null; then
    for requirement in "$wheel" $("$python" tests/support/requirements.py test); do
        "$python" -m pip install --quiet --only-binary :all: "$requirement" 2>/dev/null ||
            echo "there is no build of $requirement for this Python, so its tests are skipped"
    done
fi
export LD_PRELOAD="${PRELOAD:-${LD_PRELOAD:-}}"
"$python" -m pytest -p no:benchmark --numprocesses auto --maxprocesses 4 --dist loadfile "$@"

echo "NetworkX's own tests, on the backend"
PYTHONPATH=tests/support NETWORKX_TEST_BACKEND=cutclust NETWORKX_FALLBACK_TO_NX=True \
    "$python" -m pytest -q -p no:benchmark -p networkx_calls -o addopts= \
    --pyargs networkx.algorithms.flow networkx.algorithms.connectivity
