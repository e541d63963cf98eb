#!/bin/sh
# Install cutclust and its test tools into .venv (or $VENV) and run the tests.
set -eu
cd "$(dirname "$0")/.."
venv=${VENV:-.venv}
"${PYTHON:-python3}" -m venv "$venv"
"$venv/bin/python" -m pip install --quiet --editable ".[test]"
"$venv/bin/python" -m pytest "$@"
