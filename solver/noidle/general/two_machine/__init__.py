"""`two_machine`: an exact method for F2|nmit|ΣCj and F2||ΣCj (Chapter 4).

By Theorem 1 one order serves both machines. `network` writes an order as a path. A `table` bounds
the rest of any path, and `prices` makes that bound strong. What can still beat the best order
becomes a `graph`, which `refine` splits, `smoothing` prices again and `detours` looks ahead in.
`sweep` goes through the sets of jobs that these bounds and `dominance` let through.
`part` and `search` decide what to do next.
"""

from noidle.general.two_machine.method import misfit, run, warm_up

__all__ = ["misfit", "run", "warm_up"]
