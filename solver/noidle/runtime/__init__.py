"""Compiling and its cache, fingerprints, the clock and memory."""
