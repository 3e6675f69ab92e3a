"""All that `noidle_lab` may use beside the public names. It is not public."""

from noidle.equal_first.search.variants import BOUNDS, Variant
from noidle.files.decoding import decode, read_bytes
from noidle.instance import MAX_JOBS, MAX_MACHINES, MAX_TIME
from noidle.runtime.clock import clock
from noidle.runtime.fingerprint import solver_fingerprint
from noidle.runtime.memory import free_memory
from noidle.solving.methods import METHODS, canonical_name, checked_parameters, misfit
from noidle.solving.warming import warm_up
from noidle.structure import is_ddm, is_idm, permutations_suffice

__all__ = [
    "BOUNDS",
    "MAX_JOBS",
    "MAX_MACHINES",
    "MAX_TIME",
    "METHODS",
    "Variant",
    "canonical_name",
    "checked_parameters",
    "clock",
    "decode",
    "free_memory",
    "is_ddm",
    "is_idm",
    "misfit",
    "permutations_suffice",
    "read_bytes",
    "solver_fingerprint",
    "warm_up",
]
