"""A dominance rule and a lower bound of one's own, for the thesis's search.

docs/guides/bound-or-rule.md explains both, and equal_jobs.yaml adds them to Figure 6.3.
"""


def rule(node, job):
    """Of the free jobs with equal times, A takes only the first and B only the last.

    Swapping two equal jobs changes no schedule, yet the thesis searches both orders.

    Why an optimum survives this rule and the thesis's rules together: fix a blocking position k
    that holds an optimal order, and read each side outward from k. Of the optimal orders, take
    those whose side A is lexicographically least, and of those the one whose side B is greatest.
    No rule discards a node on the way to that order:

    - A rule D_ij discards only if a swap within one side is feasible, and either costs less, or
      costs the same and makes A less or B greater.
    - This rule discards a job for A only if an equal job with a lower number is free. Swapping the
      two makes A less.
    - It discards a job for B only if an equal job with a higher number is free. If that one ends
      up in A, the swap makes A less. If in B, it leaves A alone and makes B greater.
    """
    for other in node.free:
        if node.b[other] == node.b[job] and (other < job if node.extends_after else other > job):
            return True
    return False


def bound(node):
    """No job waits less than 0 between the machines, and the waits of the placed jobs are known.

    The job in position p completes at p·a + its wait + its b, and the blocking job's wait is 0.
    """
    n = len(node.b)
    total = node.a * n * (n + 1) // 2 + node.b.sum()
    wait = 0
    for job in node.before[::-1]:
        wait += node.a - node.b[job]
        total += wait
    wait = 0
    for job in node.after:
        total += wait
        wait += node.b[job] - node.a
    return total + (wait if node.open_after else 0)
