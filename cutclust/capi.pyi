# Used from Cython only; see capi.pxd.
