from registry import MOVES


def solve(instance):
    import moves  # registers its moves when first imported  # noqa: F401

    order = list(range(instance.n))
    for move in MOVES:
        order = move(instance, order)
    return order
