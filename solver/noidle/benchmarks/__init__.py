"""Public benchmarks by name, with their best known values."""
