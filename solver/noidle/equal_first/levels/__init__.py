"""The level network: an exact method whose size follows the range of the times, not n!.

docs/levels.md explains it. `network` builds the graph from a `band` and two `ramp`s, `pricing`
finds multipliers, `bound` turns them into a proof, `closing` settles the last few units with a
MIP, and `rebuilding` turns a flow into a walk.
"""
