"""What an edit does, for Python and for the kernels alike; ``_kinds.pxd`` has the list."""
