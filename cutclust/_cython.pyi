# Cython's own support code, shared by the other extension modules; see setup.py.
