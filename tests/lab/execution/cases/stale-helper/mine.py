import os
import sys

sys.path.insert(0, os.path.join(os.path.dirname(__file__), "lib"))  # noqa: PTH118, PTH120
import rule


def solve(instance):
    return sorted(range(instance.n), key=lambda j: rule.SIGN * int(instance.times[:, j].sum()))
