import numpy as np
import pytest

from noidle import Instance, evaluate
from noidle.context import Context
from noidle.general.budget import Budget
from noidle.general.heuristic.local_search import LocalSearch
from noidle.general.incumbent import Incumbent
from noidle.general.window import best_place, move_to, new_window
from oracles import total_completion


def uniform(n, m, no_idle):
    return Instance(np.random.default_rng(n).integers(1, 100, (m, n)), no_idle)


@pytest.mark.parametrize("no_idle", [False, True])
@pytest.mark.parametrize("first", [0, 3, 9, 15])
def test_a_window_prices_a_move_as_the_whole_order_feels_it(first, no_idle):
    instance, order, width = uniform(20, 4, no_idle), list(range(20)), 5
    window = new_window(instance.times, no_idle, np.array(order), width, horizon=20)
    job, jobs = first + width - 1, np.arange(first, first + width)
    others = [other for other in order if other != job]
    totals = [
        total_completion(instance.times, [*others[:at], job, *others[at:]], no_idle)
        for at in range(first, first + width)
    ]
    assert move_to(window, first) == totals[-1]
    _, unmoved = best_place(window, first, jobs, width - 1, job, width - 1)
    place, cost = best_place(window, first, jobs, width - 1, job, 0)
    assert (place, cost - unmoved) == (np.argmin(totals), min(totals) - totals[-1])


@pytest.mark.parametrize("no_idle", [False, True])
@pytest.mark.parametrize("n", [15, 200])
def test_it_improves_an_order_within_its_work_and_reports_the_true_objective(n, no_idle):
    instance, budget = uniform(n, 6, no_idle), Budget(Context(), 20_000)
    best = Incumbent(instance, Context(), np.arange(n), 0)
    before = best.objective
    LocalSearch(best, budget).spend(20_000)
    assert best.objective == evaluate(instance, best.order).objective < 0.97 * before
    assert -200 < budget.left <= 0
