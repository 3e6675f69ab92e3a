"""An example of one's own heuristic: simulated annealing, which moves one job at a time."""

import random
import time

import noidle


def solve(instance, time_limit, seed, report, heat=0.003):
    """The temperature falls from `heat` times the objective to 0, as the time runs out."""
    deadline = time.perf_counter() + time_limit
    chance = random.Random(seed)
    order = best = instance.times.sum(axis=0).argsort(kind="stable").tolist()
    cost = least = noidle.evaluate(instance, order).objective
    report(order)
    while (left := deadline - time.perf_counter()) > 0:
        trial = order.copy()
        trial.insert(chance.randrange(instance.n), trial.pop(chance.randrange(instance.n)))
        objective = noidle.evaluate(instance, trial).objective
        if objective - cost <= heat * least * left / time_limit * chance.expovariate(1):
            order, cost = trial, objective
            if cost < least:
                best, least = order, cost
                report(best)
    return best
