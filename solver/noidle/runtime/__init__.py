"""What the methods need from the machine: compiled code, a clock, free memory and safe files.

A *kernel* is a function that Numba compiles to machine code; `jit` has the decorators. A
*fingerprint* is a hash of source code, which tells when a cached kernel or a stored run is stale.
"""
