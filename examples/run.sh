#!/bin/sh
# Install cutclust into .venv (or $VENV) and replay the example stream.
set -eu
cd "$(dirname "$0")/.."
venv=${VENV:-.venv}
"${PYTHON:-python3}" -m venv "$venv"
echo "compiling cutclust, which takes a few minutes"
"$venv/bin/python" -m pip install --quiet .
"$venv/bin/cutclust" replay examples/messages.txt --window 7d --alpha 4 --alpha 1 --alpha 1/4 \
    --every 7d --check 500
