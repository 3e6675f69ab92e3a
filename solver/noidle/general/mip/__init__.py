"""`mip`: the integer program of 5.2.3, solved by HiGHS on one thread with no relative gap."""

from noidle.general.mip.method import misfit, run

__all__ = ["misfit", "run"]
