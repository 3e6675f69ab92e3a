import os


def wrapper(instance):
    os.chdir(os.path.join(os.path.dirname(__file__), "work"))  # noqa: PTH118, PTH120
    return list(range(instance.n))


def saved(instance):
    with open("order.txt") as file:  # noqa: PTH123
        return [int(x) for x in file.read().split()]
