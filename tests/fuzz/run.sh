#!/bin/sh
# Fuzz the named targets, or all, with Atheris on a debug build with AddressSanitizer and UBSan.
# Needs Clang on Linux. Each target gets $FUZZ_SECONDS. Logs, corpora and faults go to $FUZZ_DIR.
set -eu
cd "$(dirname "$0")/../.."
folder=${FUZZ_DIR:-build/fuzz}
python=$folder/venv/bin/python
export PYTHONSAFEPATH=1 OPENBLAS_NUM_THREADS=1

"${PYTHON:-python3}" -m venv "$folder/venv"
"$python" -m pip install --quiet atheris build
rm -rf "$folder/dist"
sanitizers=-fsanitize=address,undefined,fuzzer-no-link
CC=clang LDSHARED="clang -shared" CUTCLUST_DEBUG=1 \
    CFLAGS="$sanitizers -fno-sanitize=function,pointer-overflow -fno-sanitize-recover=all" \
    "$python" -m build --outdir "$folder/dist" >"$folder/build.log" 2>&1 ||
    { cat "$folder/build.log"; exit 1; }
"$python" -m pip install --quiet --force-reinstall --no-deps "$folder"/dist/*.whl
"$python" -m pip install --quiet "$folder"/dist/*.whl

runtime=$("$python" -c "import atheris; print(atheris.path())")/asan_with_fuzzer.so
[ $# -gt 0 ] || set -- edge-lists numbered lists gml-json xml streams load edits
for target; do mkdir -p "$folder/$target"; done
status=0
export python folder runtime ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1
# shellcheck disable=SC2016
printf '%s\n' "$@" | xargs -n 1 -P "$(nproc)" sh -c '
    LD_PRELOAD=$runtime "$python" tests/fuzz/fuzzer.py "$0" "$folder/$0" \
        -max_total_time="${FUZZ_SECONDS:-600}" -rss_limit_mb=2048 -malloc_limit_mb=1024 \
        -timeout=30 -max_len=4096 -artifact_prefix="$folder/$0-" >"$folder/$0.log" 2>&1' || status=1
for target; do
    echo "$target: $(grep -E 'DONE|Test unit written' "$folder/$target.log")"
done
exit $status
