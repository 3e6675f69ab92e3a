"""All that `noidle_lab` may use beside the public names. It is not public."""

from noidle.benchmarks.taillard import (
    TAILLARD_CREDIT,
    TAILLARD_MODULUS,
    TAILLARD_NAMES,
    taillard_times,
)
from noidle.equal_first.search.variants import BOUNDS, Variant
from noidle.files.decoding import decode, read_bytes
from noidle.instance import MAX_JOBS, MAX_MACHINES, MAX_TIME
from noidle.runtime.clock import clock
from noidle.runtime.fingerprint import (
    edited_since_start,
    loaded_files,
    reach,
    solver_fingerprint,
    source_fingerprint,
)
from noidle.runtime.meaning import meaning_of
from noidle.runtime.memory import free_memory
from noidle.solving.fingerprints import method_reach
from noidle.solving.methods import METHODS, canonical_name, checked_parameters, misfit
from noidle.solving.warming import warm_up
from noidle.structure import is_ddm, is_idm, permutations_suffice

__all__ = [
    "BOUNDS",
    "MAX_JOBS",
    "MAX_MACHINES",
    "MAX_TIME",
    "METHODS",
    "TAILLARD_CREDIT",
    "TAILLARD_MODULUS",
    "TAILLARD_NAMES",
    "Variant",
    "canonical_name",
    "checked_parameters",
    "clock",
    "decode",
    "edited_since_start",
    "free_memory",
    "is_ddm",
    "is_idm",
    "loaded_files",
    "meaning_of",
    "method_reach",
    "misfit",
    "permutations_suffice",
    "reach",
    "read_bytes",
    "solver_fingerprint",
    "source_fingerprint",
    "taillard_times",
    "warm_up",
]
