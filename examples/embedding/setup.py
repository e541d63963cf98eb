"""Build the client beside this file: ``python setup.py build_ext --inplace``."""

from Cython.Build import cythonize
from setuptools import setup

import cutclust

setup(ext_modules=cythonize("*.pyx", include_path=[cutclust.get_include()]))
