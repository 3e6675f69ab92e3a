"""All that `noidle_lab` may use beside the public names. It is not public."""

from noidle.benchmarks.taillard import (
    TAILLARD_CREDIT,
    TAILLARD_MODULUS,
    TAILLARD_NAMES,
    taillard_times,
)
from noidle.equal_first.search.variants import BOUNDS, Variant
from noidle.files.decoding import decode, read_bytes
from noidle.files.notes import notes_said_once
from noidle.files.tree import Element, LineError
from noidle.instance import MAX_JOBS, MAX_MACHINES, MAX_TIME
from noidle.runtime.atomic_write import write_atomically
from noidle.runtime.disk_cache import folder as cache_folder
from noidle.runtime.fingerprint import (
    edited_since_start,
    loaded_files,
    remembered_syntax_hash,
    solver_fingerprint,
    source_fingerprint,
)
from noidle.runtime.memory import free_memory
from noidle.solving.fingerprints import method_reach
from noidle.solving.methods import HEURISTICS, METHODS, canonical_name, checked_parameters, misfit
from noidle.solving.warming import warm_up
from noidle.structure import is_ddm, is_idm, permutations_suffice
from noidle.trace import Trace

__all__ = [
    "BOUNDS",
    "HEURISTICS",
    "MAX_JOBS",
    "MAX_MACHINES",
    "MAX_TIME",
    "METHODS",
    "TAILLARD_CREDIT",
    "TAILLARD_MODULUS",
    "TAILLARD_NAMES",
    "Element",
    "LineError",
    "Trace",
    "Variant",
    "cache_folder",
    "canonical_name",
    "checked_parameters",
    "decode",
    "edited_since_start",
    "free_memory",
    "is_ddm",
    "is_idm",
    "loaded_files",
    "method_reach",
    "misfit",
    "notes_said_once",
    "parse_yaml",
    "permutations_suffice",
    "read_bytes",
    "remembered_syntax_hash",
    "solver_fingerprint",
    "source_fingerprint",
    "taillard_times",
    "warm_up",
    "write_atomically",
]


def parse_yaml(text: str, max_values: int) -> list[Element]:
    """The documents in a YAML text."""
    from noidle.files.yaml_tree import parse  # late: it loads PyYAML

    return parse(text, max_values)
