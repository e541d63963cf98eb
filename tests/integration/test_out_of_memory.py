"""Under a rising cap on memory, every call raises MemoryError until it succeeds."""

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

SUPPORT = Path(__file__).parents[1] / "support"

SCRIPT = """
import re, resource, sys
import numpy as np
import cutclust as cc

# NumPy itself crashes if it cannot get the buffers of a loop, so leave holes of their size.
holes = [bytearray(70_000) for _ in range(600)]
del holes[::2]
pairs = np.random.default_rng(0).integers(0, 30_000, (100_000, 2))
graph = cc.Graph.from_edges(pairs, symmetrize="sum")
u, v = graph.names[:2]
call, failures = compile(sys.argv[1], "call", "eval"), 0
_, hard = resource.getrlimit(resource.RLIMIT_AS)
for spare in (int(1e5 * 1.2**i) for i in range(45)):
    size = 1024 * int(re.search(r"VmSize:\\s+(\\d+)", open("/proc/self/status").read())[1])
    resource.setrlimit(resource.RLIMIT_AS, (size + spare, hard))
    try:
        eval(call)
        break
    except MemoryError:
        failures += 1
    finally:
        resource.setrlimit(resource.RLIMIT_AS, (hard, hard))
print(failures)
"""


pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or "asan" in os.environ.get("LD_PRELOAD", ""),
    reason="needs /proc, and a cap on address space, which AddressSanitizer cannot work under",
)


@pytest.mark.parametrize(
    "call",
    [
        "cc.cut_hierarchy(graph)",
        "cc.DynamicHierarchy(None, [2, 0.5]).apply(pairs)",
        "cc.DynamicCutTree(None).apply(pairs)",
        "cc.DynamicFlow(graph, u, v).apply(pairs)",
        "cc.paris(graph)",
        "cc.generate(n=20_000, k=100, deg_in=8, deg_out=1, t_max=5000, seed=0)",
    ],
)
def test_a_failed_allocation_raises(call):
    # Without the threshold, malloc would serve the call from what the set-up has freed.
    environment = os.environ | {"MALLOC_MMAP_THRESHOLD_": "80000"}
    output = subprocess.check_output([sys.executable, "-c", SCRIPT, call], env=environment)
    assert 3 < int(output) < 45


@pytest.fixture(scope="module")
def allocator(tmp_path_factory):
    if platform.libc_ver()[0] != "glibc" or not shutil.which("cc"):
        pytest.skip("needs glibc and a compiler")
    library = tmp_path_factory.mktemp("allocator") / "allocator.so"
    source = SUPPORT / "failing_allocator.h"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, "-xc", source, "-ldl"], check=True)
    return str(library)


@pytest.mark.parametrize(
    "kind", ["clustering", "hierarchy", "flake", "communities", "tree", "flow"]
)
def test_an_edit_that_runs_out_of_memory_is_whole_or_undone(allocator, kind):
    command = [sys.executable, SUPPORT / "failing_edits.py", allocator, kind]
    assert int(subprocess.check_output(command, env=os.environ | {"LD_PRELOAD": allocator})) > 10
