"""Certificates: proofs of a bound that can be checked without trusting the solve that made them.

The checking itself is in `checker`, which imports nothing of ours. See docs/certificates.md.
"""

import json
import os
from pathlib import Path
from typing import Any

from noidle import checks
from noidle.equal_first import checker
from noidle.errors import InputError
from noidle.instance import Instance
from noidle.result import Multipliers, Result
from noidle.runtime.atomic_write import write_atomically
from noidle.structure import not_equal_first


def lagrangian_bound(instance: Instance, multipliers: Multipliers) -> int:
    """The lower bound on the total completion time that these multipliers prove, in integers.

    Any multipliers give a valid bound. Those of a result give its `lower_bound`, or a few units
    less where HiGHS closed the rest.

    Parameters
    ----------
    instance : Instance
        An instance of the thesis's problem.
    multipliers : Multipliers
        Usually `result.multipliers`, from the method `levels`.

    Returns
    -------
    int
        No order of the instance has a smaller total completion time.

    Raises
    ------
    InputError
        If the instance is of another problem or too large, or if a time has no price.

    Examples
    --------
    >>> import noidle
    >>> instance = noidle.Instance.equal_first(4, [1, 1, 6] * 10)
    >>> result = noidle.solve(instance, "levels")
    >>> noidle.lagrangian_bound(instance, result.multipliers) == result.objective
    True
    """
    from noidle.equal_first.levels.multipliers import bound_from

    checks.of_type("instance", instance, Instance)
    if not isinstance(multipliers, Multipliers):
        raise InputError("there are no multipliers: only the method `levels` returns them")
    return bound_from(instance, multipliers)


def write_certificate(result: Result, path: str | os.PathLike[str]) -> int:
    """Write the instance, the order and the proof of a lower bound as a file that `verify` checks.

    Parameters
    ----------
    result : Result
        A result for the thesis's problem. For the best bound, solve with
        ``parameters={"proof": "integer"}``.
    path : str or path
        The JSON file to write.

    Returns
    -------
    int
        The bound that the file proves. It is less than `result.lower_bound` if part of the solver's
        proof cannot be written down.

    Raises
    ------
    InputError
        If the result is of another problem.
    OSError
        If the file cannot be written.

    Examples
    --------
    >>> import noidle, pathlib, tempfile
    >>> instance = noidle.Instance.equal_first(4, [1, 1, 6] * 10)
    >>> result = noidle.solve(instance, parameters={"proof": "integer"})
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     noidle.write_certificate(result, pathlib.Path(folder, "proof.json")) == result.objective
    True
    """
    certificate = certificate_of(checks.of_type("result", result, Result))
    write_atomically(Path(checks.path(path)), as_text(certificate))
    return int(certificate["lower_bound"])


def verify(path: str | os.PathLike[str]) -> str:
    """Check a certificate, in integers and without solving anything again.

    Parameters
    ----------
    path : str or path
        A file from `write_certificate` or `noidle solve --certificate`.

    Returns
    -------
    str
        What the file proves. It begins with "optimal", or with "bounded" if a gap is left.

    Raises
    ------
    InputError
        With the cause, if the file cannot be read or does not prove what it says.

    Examples
    --------
    >>> import noidle, pathlib, tempfile
    >>> result = noidle.solve(noidle.Instance.equal_first(4, [1, 1, 6]))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     bound = noidle.write_certificate(result, path := pathlib.Path(folder, "proof.json"))
    ...     print(noidle.verify(path))
    optimal: this order of 3 jobs gives 36, and none gives less
    """
    try:
        return checker.check(checker.read(checks.path(path)))
    except checker.Refused as cause:
        raise InputError(f"{path} is refused: {cause}") from None


def check_problem(instance: Instance) -> None:
    if reason := not_equal_first(instance):
        raise InputError(
            f"there is no certificate for {instance.name or 'this instance'}. Certificates are for "
            f"the thesis's problem, with equal times on the first of two machines: {reason}"
        )


def certificate_of(result: Result) -> dict[str, Any]:
    instance, multipliers = result.schedule.instance, result.multipliers
    check_problem(instance)
    a, b = int(instance.a), instance.b.tolist()
    scale, tree = (multipliers.scale, list(multipliers.tree)) if multipliers else (1, [])
    bound = checker.proved_bound(a, b, scale, tree)
    if tree and bound < result.objective and (plain := checker.proved_bound(a, b, 1, [])) >= bound:
        bound, scale, tree = plain, 1, []
    return {
        "format": checker.FORMAT,
        "version": checker.VERSION,
        "objective": int(result.objective),
        "lower_bound": bound,
        "a": a,
        "b": b,
        "order": result.schedule.orders[-1].tolist(),
        "scale": scale,
        "tree": tree,
    }


def as_text(certificate: dict[str, Any]) -> str:
    """JSON with a line for each key and for each entry of the tree."""
    entries = ",".join(f"\n    {json.dumps(entry)}" for entry in certificate["tree"])
    values = {key: json.dumps(value) for key, value in certificate.items() if key != "tree"}
    lines = (f'  "{key}": {value}' for key, value in (values | {"tree": f"[{entries}]"}).items())
    return "{\n" + ",\n".join(lines) + "\n}\n"
