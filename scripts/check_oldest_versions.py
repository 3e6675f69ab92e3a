"""Run the tests with exactly the oldest libraries that pyproject.toml allows.

    python3.11 scripts/check_oldest_versions.py [--venv FOLDER] [ARGUMENTS FOR PYTEST]

It needs Python 3.11, since those versions have no wheels for later ones. The environment is kept,
so a second run, also from another checkout, starts at once.
"""

import argparse
import re
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_FOR_TESTS = ("pytest", "hypothesis", "cryptography")


def requirements() -> list[str]:
    """What users install, at its floor, and what the tests need beside it, at any version."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"]
    floors = [*project["dependencies"], *extras["dask"]]
    if unclear := [floor for floor in floors if not re.fullmatch(r"[\w-]+>=[\d.]+", floor)]:
        sys.exit(f"pyproject.toml gives no plain floor in {', '.join(unclear)}")
    tools = [tool for tool in extras["dev"] if tool.startswith(_FOR_TESTS)]
    return [floor.replace(">=", "==") for floor in floors] + tools


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter, allow_abbrev=False
    )
    parser.add_argument("--venv", type=Path, default=ROOT / "build" / "oldest", metavar="FOLDER")
    args, for_pytest = parser.parse_known_args()
    python = args.venv.resolve() / "bin" / "python"
    if not python.exists():
        if sys.version_info[:2] != (3, 11):
            sys.exit(
                "run this with Python 3.11: the oldest libraries have no wheels for later ones"
            )
        venv.create(args.venv, with_pip=True, symlinks=True)
    wanted = requirements()
    print("Installing", *wanted, flush=True)
    install = [python, "-m", "pip", "install", "--quiet", "--editable", ROOT, *wanted]
    return subprocess.call(install) or subprocess.call(
        [python, "-m", "pytest", *for_pytest], cwd=ROOT
    )


if __name__ == "__main__":
    sys.exit(main())
