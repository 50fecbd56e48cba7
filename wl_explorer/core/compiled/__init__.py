"""The numba decorators, and the compiled helpers that all kernels share."""
