"""Flowshop scheduling for the least total completion time, with or without idle time.

Make an `Instance`, or `read` one from a file, and `solve` it. `evaluate` gives the schedule of a
job order of your own, and `plot_gantt` draws a schedule. `dir(noidle)` lists all public names.
"""

import lazy_loader

from noidle.runtime import sources  # noqa: F401 (notes the source before any of it is loaded)

# Names load on first use, so that `--help` need not wait for NumPy.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
