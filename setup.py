"""Compile every ``.pyx`` file of the package. ``CUTCLUST_DEBUG=1`` keeps Cython's bounds checks."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

DEBUG = os.environ.get("CUTCLUST_DEBUG") == "1"

extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        extra_compile_args=[] if os.name == "nt" else ["-O1", "-g"] if DEBUG else ["-O3", "-g0"],
    )
    for source in sorted(Path("cutclust").rglob("*.pyx"))
]

setup(
    ext_modules=cythonize(
        extensions,
        build_dir="build/debug" if DEBUG else "build/release",
        compiler_directives={
            "language_level": 3,
            "boundscheck": DEBUG,
            "initializedcheck": DEBUG,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    ),
    options={"build_ext": {"parallel": os.cpu_count(), "force": DEBUG}},
)
