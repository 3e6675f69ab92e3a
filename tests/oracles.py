"""Plain, slow answers that share no code with the solver."""

from itertools import permutations


def completion_times(times, orders, no_idle):
    """Per job, its completion on the last machine, given an order per machine."""
    arrival = [0] * len(times[0])
    for row, order in zip(times, orders, strict=True):
        clock, done = 0, {}
        if no_idle:
            work = 0
            for job in order:
                clock = max(clock, arrival[job] - work)
                work += int(row[job])
        for job in order:
            clock = done[job] = max(clock, arrival[job]) + int(row[job])
        arrival = [done[job] for job in range(len(row))]
    return arrival


def total_completion(times, order, no_idle=True):
    return sum(completion_times(times, [order] * len(times), no_idle))


def best_permutation(times, no_idle=True):
    return min(total_completion(times, p, no_idle) for p in permutations(range(len(times[0]))))
