"""A ramp: the falls that open a walk, or the rises that end it. Each is in SPT order.

Read outward from its *foot*, the level s where it meets the band, a ramp takes its types from the
smallest move to the largest. Layer t has the *height* V_t, the number of the ramp's jobs of type t
or beyond, and a *thickness*, its move less the one before. The ramp costs

    s·V_0 + Σ thickness_t · V_t·(V_t ± 1)/2        (+ for rises, − for falls)

whatever its levels are, so it needs no node per level. A last layer of height 0 ends it.
"""

from typing import NamedTuple

import numpy as np

from noidle.arrays import Ints
from noidle.equal_first.levels.arcs import NO_TYPE, Arcs, joined, new_arcs


class Ramp(NamedTuple):
    sign: int
    kinds: Ints  # per layer
    thickness: Ints
    tallest: Ints  # the most that a height can be
    guess: Ints  # the heights if the largest moves made up Σd, which is nearly optimal
    feet: Ints  # the levels at which it can meet the band
    ground: int  # the band's node of level 0
    first_node: int


class Choices(NamedTuple):
    """Some ways to start on a ramp, (foot, height), and to pass a layer, (layer, height)."""

    starts: Ints
    passes: Ints


def new_ramp(
    sign: int, steps: Ints, counts: Ints, feet: Ints, ground: int, first_node: int
) -> Ramp:
    kinds = np.flatnonzero(sign * steps > 0)[::sign]
    moves, stock = sign * steps[kinds], counts[kinds]
    beyond = _from_outside(moves * stock)[1:]
    taken = np.clip((sign * int(steps @ counts) - beyond) // moves, 0, stock)
    thickness = np.append(np.diff(moves, prepend=0), 0)
    tallest, guess = _from_outside(stock), _from_outside(taken)
    return Ramp(
        sign, np.append(kinds, NO_TYPE), thickness, tallest, guess, feet, ground, first_node
    )


def _from_outside(values: Ints) -> Ints:
    return np.append(values[::-1].cumsum()[::-1], 0)


def node(ramp: Ramp, layer: Ints | int, height: Ints | int) -> Ints:
    """Where a path is on coming to `layer` with this many jobs to go."""
    return np.asarray(ramp.first_node + layer * (ramp.tallest[0] + 1) + height)


def far_end(ramp: Ramp) -> int:
    return int(node(ramp, len(ramp.kinds), 0))


def layer_costs(ramp: Ramp, layer: Ints, height: Ints) -> Ints:
    return ramp.thickness[layer] * (height * (height + ramp.sign) // 2)


def guessed_cost(ramp: Ramp) -> int:
    return int(layer_costs(ramp, np.arange(len(ramp.kinds)), ramp.guess).sum())


def arcs_for(ramp: Ramp, choices: Choices) -> Arcs:
    """Costs and amounts count from the guess, which keeps them small for any number of jobs."""
    foot, height = choices.starts.T
    starts = new_arcs(ramp.ground + foot, node(ramp, 0, height), cost=foot * height)

    layer, height = choices.passes.T
    passes = new_arcs(
        node(ramp, layer, height),
        node(ramp, layer + 1, height),
        cost=layer_costs(ramp, layer, height) - layer_costs(ramp, layer, ramp.guess[layer]),
        amount=height - ramp.guess[layer],
        uses=ramp.kinds[layer],
        spares=ramp.kinds[layer - 1],  # for layer 0, the last layer's NO_TYPE
    )

    # Between two layers the height may drop, from each node in use to the next lower one.
    nodes = np.union1d(passes.tail[layer > 0], passes.head)
    layer_of = (nodes - ramp.first_node) // (ramp.tallest[0] + 1)
    same_layer = layer_of[1:] == layer_of[:-1]
    outward = joined([starts, passes, new_arcs(nodes[1:][same_layer], nodes[:-1][same_layer])])
    return outward if ramp.sign > 0 else outward._replace(tail=outward.head, head=outward.tail)
