"""Flowshop scheduling for total completion time. `__init__.pyi` lists the public names."""

import lazy_loader

from noidle.runtime import sources  # noqa: F401 (notes the source before any of it is loaded)

# Names load on first use, so that `--help` need not wait for NumPy.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
