#!/bin/sh
# Run the tests with other Pythons, libraries and compilers: the named rows, or all four.
#
#   oldest         Python 3.11, with the lowest versions that pyproject.toml allows
#   clang          Python 3.11, compiled by Clang
#   newest         the newest CPython
#   free-threaded  the newest CPython that can run without the GIL; cutclust needs it switched on
#
# Each row takes its Python from conda-forge, with micromamba, unless $PYTHON names one.
set -eu
cd "$(dirname "$0")/.."
folder=$(mkdir -p "${MATRIX_DIR:-build/matrix}" && cd "${MATRIX_DIR:-build/matrix}" && pwd)

row() {
    case $1 in
    oldest | clang) package=python=3.11 ;;
    newest) package=python ;;
    free-threaded) package=python-freethreading ;;
    *) echo "there is no row $1" && return 2 ;;
    esac
    if [ -z "${PYTHON:-}" ]; then
        micromamba create --yes --quiet --prefix "$folder/$1-python" -c conda-forge "$package" || return
        export PYTHON="$folder/$1-python/bin/python"
    fi
    export VENV="$folder/$1"
    case $1 in
    oldest)
        "$PYTHON" tests/support/requirements.py oldest >"$folder/oldest.txt" || return
        export PIP_CONSTRAINT="$folder/oldest.txt"
        ;;
    clang) export CC=clang LDSHARED="clang -shared" ;;
    newest) export MAY_SKIP_PEERS=1 ;;
    free-threaded) export MAY_SKIP_PEERS=1 PYTHON_GIL=1 ;;
    esac
    "$PYTHON" -VV
    sh tests/run.sh -q
}

[ $# -gt 0 ] || set -- oldest clang newest free-threaded
failed=
for name; do
    echo "== $name"
    (row "$name") || failed="$failed $name"
done
echo "failed:${failed:- none}"
[ -z "$failed" ]
