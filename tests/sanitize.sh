#!/bin/sh
# Run the tests on a build with bounds checks, AddressSanitizer and UBSan. Needs GCC on Linux.
set -eu
cd "$(dirname "$0")/.."
export VENV="${VENV:-build/sanitize}" CC=gcc CUTCLUST_DEBUG=1
export CFLAGS="-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer"
export LDFLAGS="-fsanitize=address,undefined"
# Python is not built with the sanitizer, and leaks by design. The peers throw C++ exceptions.
PRELOAD="$(gcc -print-file-name=libasan.so) $(gcc -print-file-name=libstdc++.so)"
export PRELOAD ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1
exec sh tests/run.sh --capture=sys "$@"
