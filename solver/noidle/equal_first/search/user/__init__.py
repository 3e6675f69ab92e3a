"""A user's own bound and rule in the search.

`node` is what they see. The compiled search writes a node into an array (`questions`) and calls an
address, so it is compiled once for all users' functions. Behind that address (`callbacks`) stands
the function, compiled where Numba can do that (`compiling`), and otherwise as it is.
"""
