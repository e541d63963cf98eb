"""Compile every ``.pyx`` file of the package. ``CUTCLUST_DEBUG=1`` checks bounds and invariants."""

import multiprocessing
import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

DEBUG = os.environ.get("CUTCLUST_DEBUG") == "1"
FLAGS = ["-DCUTCLUST_DEBUG"] * DEBUG
if sys.platform != "win32":  # where the compiler has other flags, and optimises anyway
    FLAGS += ["-O1", "-g1"] if DEBUG else ["-O3", "-g0"]
METADATA_ONLY = {"egg_info", "dist_info", "sdist"}.intersection(sys.argv)  # an sdist holds no C
SHARED = "cutclust._cython"  # Cython's own support code, compiled once and not into every module


def compiled_modules() -> list[Extension]:
    extensions = [
        Extension(".".join(source.with_suffix("").parts), [str(source)], extra_compile_args=FLAGS)
        for source in sorted(Path("cutclust").rglob("*.pyx"))
    ]
    can_fork = sys.platform == "linux"  # a worker that is spawned would run this file again
    if can_fork:
        multiprocessing.set_start_method("fork", force=True)
    return cythonize(
        [Extension(SHARED, ["cutclust/_cython.c"], extra_compile_args=FLAGS), *extensions],
        build_dir="build/debug" if DEBUG else "build/release",
        shared_utility_qualified_name=SHARED,
        nthreads=os.cpu_count() if can_fork else 0,
        compiler_directives={
            "language_level": 3,
            "boundscheck": DEBUG,
            "initializedcheck": DEBUG,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
            "binding": False,  # which compiles faster; a public function needs True
        },
    )


setup(
    ext_modules=[] if METADATA_ONLY else compiled_modules(),
    options={
        "build": {"build_base": "build/debug" if DEBUG else "build"},
        "build_ext": {"parallel": os.cpu_count()},
    },
)
