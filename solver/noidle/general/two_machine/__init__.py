"""`two_machine`: an exact method for F2|nmit|ΣCj and F2||ΣCj (Chapter 4).

By Theorem 1 one order serves both machines. `network` writes an order as a path and bounds the
rest of it, `prices` makes that bound strong, and `sweep` extends the `labels` that it lets through.
"""

from noidle.general.two_machine.method import MAX_JOBS, misfit, run

__all__ = ["MAX_JOBS", "misfit", "run"]
