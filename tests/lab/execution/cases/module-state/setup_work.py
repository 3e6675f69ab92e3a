import functools
import time

LOG = open("log.txt", "a")  # noqa: PTH123, SIM115


@functools.lru_cache
def model():
    time.sleep(0.5)
    return 1


model()  # loaded once, at import


def solve(instance):
    print("a run", file=LOG)
    return sorted(range(instance.n), key=lambda j: model() * int(instance.times[:, j].sum()))
