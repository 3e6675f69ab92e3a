"""The level network: an exact method whose size follows the range of the times, not n!.

docs/levels.md explains it, and `method` runs its stages. `network` lists the items of which a walk
is made, and `flow_model` writes them as an LP, which `simplex` or `interior` solves with the help
of `pricing`. `proof` turns the LP's multipliers into a bound, and `diving` its flow into a good
walk. `closing` settles the last few units, by `mip` or `ring_search`, and `cases` proves them again
in integers. Where the network would be too large, `coarse` gives a bound without it.
"""

from noidle.parameters import Choice

# With "integer", what HiGHS has proved in floating point is proved again for a certificate.
PROOF = Choice(("any", "integer"))
