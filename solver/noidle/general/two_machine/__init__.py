"""The method `two_machine`: proves the best order on two machines, with or without idle time.

By the thesis's Theorem 1 one order serves both machines. docs/two-machines.md gives an overview.
Read `network` first: it writes an order as a path, and relaxes the problem by prices on the jobs.

`bound_table` bounds the rest of any path, and `prices` makes that bound strong. The paths that can
still beat the best order become a `graph`, which `refine`, `smoothing` and `detours` tighten.
`sweep` searches the orders that these bounds and `dominance` let through. `search` and
`start_time_subproblem` decide what to do next.
"""

from noidle.general.two_machine.method import misfit, run, warm_up

__all__ = ["misfit", "run", "warm_up"]
