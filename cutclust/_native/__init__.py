"""Headers that the kernels share."""
