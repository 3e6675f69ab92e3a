"""The network of an instance: the band of low levels, and a ramp on each side of it.

`equal_first/checker.py` shows why an optimal walk has this shape. A walk is a choice of *items*,
and each item is three numbers (part, where, what):

    BAND             a job of the type `what` that starts at the level `where`
    DESCENT, CLIMB   a job of the type `what` in the ramp's *slot* `where`, 1 being the outermost
    ENTRY, EXIT      the descent, or the climb, meets the band at the level `where` with `what` jobs
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from noidle.arrays import Flags, Ints
from noidle.equal_first.steps import Types

BAND, DESCENT, CLIMB, ENTRY, EXIT = range(5)  # as in `checker.PARTS`

NARROW = 150  # up to so many levels, the simplex method is the faster, and the MIP needs no help
# Past these, one pass over the network takes too long to obey a time limit.
_MAX_BAND_ARCS = 3_000_000
_MAX_LEVELS = 20_000
_MAX_RAMP_CELLS = 400_000_000


class Items(NamedTuple):
    part: Ints
    where: Ints
    what: Ints

    def at(self, chosen: Flags | Ints) -> "Items":
        return Items(self.part[chosen], self.where[chosen], self.what[chosen])


def new_items(part: int, where: Ints, what: ArrayLike) -> Items:
    return Items(np.full(len(where), part), where, np.full(len(where), what, dtype=np.int64))


def joined(*parts: Items) -> Items:
    return Items(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))


@dataclass(frozen=True)
class Ramp:
    """The usual ramp, in which the largest moves make up Σd, is nearly the optimal one."""

    sign: int
    part: int
    end: int  # the part of the items that join it to the band
    shortest: Ints  # per foot, the fewest jobs that reach the walk's start or end
    longest: Ints  # per foot; 0 where the band would take the next job
    kinds: Ints  # its types, from the largest move to the smallest
    last_slots: Ints  # for each of these
    usual: Ints  # per slot from 0, the type with the largest move that it can hold
    usual_length: int

    def allows(self, lengths: Ints | int) -> Flags:
        return np.asarray((self.shortest <= lengths) & (lengths <= self.longest))


@dataclass(frozen=True)
class Network:
    """Jobs with step 0 are left out, as they cost nothing at level 0. Steps count in `unit`s."""

    kinds: Ints  # the index in Types of each of the network's types
    steps: Ints
    counts: Ints
    unit: int
    rise: int  # P
    fall: int  # N
    band: Items
    landings: Ints  # of the band's items; −1 for any level below 0, which ends the walk
    ramps: tuple[Ramp, Ramp]

    @property
    def levels(self) -> Ints:
        """An array by level may have one more entry, at index −1, for all levels below 0."""
        return np.arange(self.fall + self.rise)

    @property
    def is_wide(self) -> bool:
        return self.rise + self.fall > NARROW

    def slot_costs(self, slots: Ints, kinds: Ints) -> Ints:
        """What jobs in these slots add to the levels of their ramp."""
        steps = self.steps[kinds]
        return np.asarray(slots * np.abs(steps) + np.minimum(steps, 0))


def too_large(types: Types) -> str | None:
    """Why no network can be built, if none can."""
    _, steps, counts, _ = _moving_types(types)
    span = sum(_largest_moves(steps))
    if span > _MAX_LEVELS or count_arcs(types) > _MAX_BAND_ARCS:
        return f"the times span {span:,} levels in {len(steps):,} values, too many for the network"
    cells = counts[steps < 0].cumsum().sum() + counts[steps > 0][::-1].cumsum().sum()
    if cells > _MAX_RAMP_CELLS:
        return f"{len(types.jobs):,} jobs over {span:,} levels are too many for the network"
    return None


def count_arcs(types: Types) -> int:
    return sum(_arcs_by_type(_moving_types(types)[1]).tolist())


def bytes_needed(types: Types) -> int:
    return 120 * count_arcs(types) + 100 * len(types.jobs)


def new_network(types: Types) -> Network:
    kinds, steps, counts, unit = _moving_types(types)
    rise, fall = _largest_moves(steps)
    sizes = _arcs_by_type(steps)
    what = np.repeat(np.arange(len(steps)), sizes)
    band = new_items(BAND, np.arange(len(what)) - (sizes.cumsum() - sizes)[what], what)
    if steps @ counts >= 0:  # then no walk ends below level 0
        band = band.at(band.where + steps[what] >= 0)
    ramps = (
        _new_ramp(-1, steps, counts, rise, fall),
        _new_ramp(1, steps, counts, rise, fall),
    )
    landings = np.maximum(band.where + steps[band.what], -1)
    return Network(kinds, steps, counts, unit, rise, fall, band, landings, ramps)


def _new_ramp(sign: int, steps: Ints, counts: Ints, rise: int, fall: int) -> Ramp:
    kinds = np.flatnonzero(sign * steps > 0)[::-sign]
    usual = np.append(0, np.repeat(kinds, counts[kinds]))
    reach = np.append(0, (sign * steps[usual[1:]]).cumsum())
    total, feet = int(steps @ counts), np.arange(rise + fall)
    start = max(-fall - total, 0)  # no walk starts lower
    part, end, least_foot, height = (
        (DESCENT, ENTRY, rise, start) if sign < 0 else (CLIMB, EXIT, fall, start + total)
    )
    shortest, longest = (
        np.searchsorted(reach, height - feet),
        (len(usual) - 1) * (feet >= least_foot),
    )
    length = int(np.searchsorted(reach[1:], height - least_foot, side="right"))
    return Ramp(sign, part, end, shortest, longest, kinds, counts[kinds].cumsum(), usual, length)


def _moving_types(types: Types) -> tuple[Ints, Ints, Ints, int]:
    kinds = np.flatnonzero(types.steps)
    unit = max(int(np.gcd.reduce(types.steps)), 1)
    return kinds, types.steps[kinds] // unit, types.counts[kinds], unit


def _largest_moves(steps: Ints) -> tuple[int, int]:
    return int(steps.max(initial=1)), -int(steps.min(initial=-1))


def _arcs_by_type(steps: Ints) -> Ints:
    rise, fall = _largest_moves(steps)
    return np.where(steps > 0, fall, rise - steps)
