"""`mip`: write the flowshop as an integer program, and let the general solver HiGHS solve it.

This is the baseline against which the thesis (5.2.3) measures its search.
"""

from noidle.general.mip.method import misfit, run

__all__ = ["misfit", "run"]
