"""Sections 5.1 and 5.2 on single subproblems, against enumeration and the thesis's own LP."""

from itertools import accumulate, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from noidle.equal_first.search.bounds import improved_gain
from noidle.equal_first.search.feasibility import is_feasible, sigma_fits_left, sigma_fits_right
from noidle.equal_first.search.lp_bound import lp_gain
from noidle.equal_first.search.subproblem import Subproblem


def blocks_at(k, a, sequence):
    """(5.2) to (5.4) for a whole sequence of times."""
    right = accumulate(b - a for b in sequence[k - 1 : -1])
    left = accumulate(a - b for b in reversed(sequence[: k - 1]))
    return all(slack >= 0 for slack in right) and all(slack > 0 for slack in left)


def total(k, a, sequence):
    start = k * a - sum(sequence[: k - 1])
    return sum(start + work for work in accumulate(sequence))


class Case:
    """P^k(B, A), given by times. `sigma` counts all of ΣCj here, so the bounds do too."""

    def __init__(self, a, k, before, after, free):
        self.a, self.k, self.placed, self.free = a, k, [*before, *after], sorted(free)
        self.open_left = k - 1 - len(before)
        open_right = len(free) - self.open_left
        steps = [b - a for b in self.free]
        sigma = self.filled(self.free[open_right:] + self.free[:open_right])
        self.sigma_is_feasible = blocks_at(k, a, sigma)
        self.problem = Subproblem(
            open_right,
            self.open_left,
            sum(b - a for b in after),
            sum(a - b for b in before),
            total(k, a, sigma),
            sum(step < 0 for step in steps),
            steps[-1],
            np.cumsum([0, *steps, steps[-1]]),
        )

    def filled(self, free):
        return [*free[: self.open_left], *self.placed, *free[self.open_left :]]

    def costs(self):
        sequences = map(self.filled, permutations(self.free))
        return [total(self.k, self.a, s) for s in sequences if blocks_at(self.k, self.a, s)]

    def lp_bound(self):
        return self.problem.sigma + lp_gain(self.problem, None)

    def thesis_lp(self):
        """5.2.3 as printed: x by job and position, then y_0 to y_n."""
        b = np.array(self.filled(self.free))
        n = len(b)
        no_y = np.zeros((n, n + 1))
        rows = np.block(
            [
                [np.kron(np.eye(n), np.ones(n)), no_y],
                [np.kron(np.ones(n), np.eye(n)), no_y],
                [-np.kron(b, np.eye(n)), np.eye(n, n + 1, 1) - np.eye(n, n + 1)],
            ]
        )
        bounds = [(0, 1)] * n**2 + [(self.a * (i + 1), None) for i in range(n)] + [(0, None)]
        for position in range(self.open_left, self.open_left + len(self.placed)):
            bounds[position * n + position] = (1, 1)
        bounds[n**2 + self.k - 1] = (self.k * self.a,) * 2
        costs = [0] * (n**2 + 1) + [1] * n
        return linprog(costs, A_eq=rows, b_eq=[1] * 2 * n + [0] * n, bounds=bounds).fun


@st.composite
def cases(draw):
    a = 10
    before = draw(st.lists(st.integers(6, 9), max_size=2))
    after = draw(st.lists(st.integers(10, 14), max_size=2))
    free = draw(st.lists(st.integers(1, 19), min_size=2, max_size=6))
    open_left = draw(st.integers(0, len(free) - (not after)))
    return Case(a, 1 + len(before) + open_left, before, after, free)


@settings(max_examples=400)
@given(cases())
def test_feasibility_is_exact(case):
    assert is_feasible(case.problem) == bool(case.costs())
    fits = sigma_fits_left(case.problem) and sigma_fits_right(case.problem)
    assert fits == case.sigma_is_feasible


@settings(max_examples=200)
@given(cases().filter(lambda case: case.costs()))
def test_bounds_are_valid_and_the_lp_is_that_of_the_thesis(case):
    best = min(case.costs())
    assert 0 <= improved_gain(case.problem, None) <= best - case.problem.sigma
    assert case.problem.sigma <= case.lp_bound() <= best
    assert case.lp_bound() == pytest.approx(case.thesis_lp(), abs=1e-6)


def test_example_3():
    b = [29, 31, 32, 33, 33, 36, 40]
    assert [k for k in range(1, 8) if is_feasible(Case(30, k, [], [], b).problem)] == [1, 2]
    assert not is_feasible(Case(30, 4, [29], [33], [31, 32, 33, 36, 40]).problem)


def test_example_4():
    # J3 is second and blocks. y_3 ≥ 4a needs a step of −1 in position 3, a mix of −4 and +2.
    case = Case(10, 2, [], [11], [6, 12, 14])
    assert case.lp_bound() == round(case.thesis_lp()) > case.problem.sigma
