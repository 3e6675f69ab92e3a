"""Beam search: build orders job by job, and keep only the most promising ones at each length.

A *node* is a partial order, and a *level* holds the nodes of one length, up to the *width*. A
*pass* goes from the empty order to a whole one. A *guide* is the formula that scores the nodes.

`passes` plans the passes and `one_pass` runs one. `levels` makes each level from the last, through
`scoring`, `selection` and `nodes`, in the arrays of `state`.
"""
