"""A hash of the solver's source, which tells when compiled code or a stored run is stale."""

import hashlib
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
_FRONT_ENDS = ("cli", "files")  # they cannot change what a solve returns


@cache
def solver_fingerprint() -> str:
    digest = hashlib.sha256()
    for parts in sorted(path.relative_to(PACKAGE).parts for path in PACKAGE.rglob("[!.]*.py")):
        if parts[0] not in _FRONT_ENDS:
            source = PACKAGE.joinpath(*parts).read_bytes().replace(b"\r\n", b"\n")
            digest.update("/".join(parts).encode() + b"\0" + source + b"\0")
    return digest.hexdigest()[:16]
