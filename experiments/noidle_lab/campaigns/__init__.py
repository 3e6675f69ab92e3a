"""Which runs to make, which to reuse, and whether their answers agree."""
