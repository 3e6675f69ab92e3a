"""The columns of the table of runs, whose names a config can use as axes and measures."""

# A missing number is NA or NaN; missing text is "".
COLUMNS = {
    "instance": "str",
    "n": "Int64",
    "m": "Int64",
    "a": "Int64",
    "b": "str",
    "repeat": "Int64",
    "algorithm": "str",
    "status": "str",
    "objective": "Int64",
    "lower_bound": "Int64",
    "nodes": "Int64",
    "generated": "Int64",
    "node_percent": "float64",
    "seconds": "float64",
    "method": "str",
    "permutation_only": "bool",
    "peak_active": "Int64",
    "lp_solves": "Int64",
    "nodes_by_depth": "str",
    "pruned_by_bound": "str",
    "pruned_by_rule": "str",
    "pruned_by_infeasibility": "str",
    "time_limit": "float64",
    "message": "str",
    "digest": "str",
    # Format 2 added:
    "seed": "Int64",
    "best_known": "Int64",
    "proof": "str",
    "order": "str",
    "trace": "str",
    # Format 3 added these, and after them a column for each parameter of an algorithm:
    "deviation": "float64",
    "late_objective": "Int64",
    "search_seconds": "float64",
    "cpu_seconds": "float64",
    "cpu": "str",
    "no_idle": "boolean",
    "quoted": "float64",
    "heuristic": "bool",
    "entry": "str",
    "tested_by_bound": "str",
    "tested_by_rule": "str",
}
_COMPUTED = ("size", "best_found", "excess")  # by the analysis, from the others
_PREFIX = "parameter_"


def parameter_column(name: str) -> str:
    """The column that holds an algorithm's parameter: its name, unless that is taken.

    >>> parameter_column("removed"), parameter_column("order")
    ('removed', 'parameter_order')
    """
    is_taken = name in COLUMNS or name in _COMPUTED or name.startswith(_PREFIX)
    return _PREFIX + name if is_taken or not name[:1].isalnum() else name
