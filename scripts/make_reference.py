"""Make results/reference from finished experiments, with each run stored only once.

    scripts/in-venv python scripts/make_reference.py OUT [NAME ...] [--run]

OUT is the --out folder of run-experiment. Each experiment in it that is named, or else each that
the reference should have, replaces its old self; the others stay. With --run, the experiments are
run into OUT first. Without names, that runs the thesis's figures, claims and all_variants.

Figures, tables and reports are copied. Tables of runs are packed as noidle_lab/storage/packed.py
describes, and `load_runs` and `--against` read them like any other. Once all claims_* are there,
the verdicts in docs/reproduction.md are written anew from them.
"""

import argparse
import gzip
import hashlib
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import noidle_lab
from noidle_lab.analysis.notation import interval_text
from noidle_lab.analysis.statistics.claims import judge, side_text
from noidle_lab.analysis.statistics.selection import prepared
from noidle_lab.config.loading import load_config
from noidle_lab.planning.tasks import FAILED
from noidle_lab.storage import packed
from noidle_lab.storage.folders import ORDERS_FILE, RUNS_FILE

ROOT = Path(__file__).resolve().parents[1]
CLAIMS = sorted(path.stem for path in ROOT.glob("configs/claims_*.yaml"))
THESIS = [*(f"fig6_{number}" for number in range(1, 10)), "all_variants", *CLAIMS]
# Other tables take rows from this one, which stays a plain file as an example of the format.
PLAIN_AND_SHARED = "fig6_3"
SHARED_TABLE = "shared_runs.csv"
VERDICTS_BEGIN = "<!-- verdicts: written by scripts/make_reference.py -->"
VERDICTS_END = "<!-- end of verdicts -->"


def check(folder, forbidden):
    """Only a finished experiment that names no folder of this machine may become a reference."""
    if not (folder / "report.html").exists():
        sys.exit(f"{folder}: has no report.html; run the experiment to its end first")
    runs = noidle_lab.load_runs(folder)
    if faults := set(FAILED) & set(runs["status"]):
        sys.exit(f"{folder}: some runs have the status {', '.join(sorted(faults))}")
    if folder.name in THESIS and (runs["status"] != "optimal").any():
        sys.exit(f"{folder}: some runs have no proved optimum")
    for file in files_in(folder):
        content = file.read_bytes()
        if found := [path for path in forbidden if f"{path}/".encode() in content]:
            sys.exit(f"{file}: names a folder of this machine, {found[0]}")


def files_in(folder):
    return [file for file in sorted(folder.iterdir()) if file.is_file() and file.name[0] != "."]


def compress(path, content):
    Path(f"{path}{packed.COMPRESSED}").write_bytes(gzip.compress(content, mtime=0))


def pack(reference, tables):
    """Write each of these tables of runs, by experiment, as a list of shared rows."""
    plain = reference / PLAIN_AND_SHARED / RUNS_FILE
    sources = [f"../{PLAIN_AND_SHARED}/{RUNS_FILE}"] if plain.exists() else []
    rows = list(packed.rows_of(plain.read_bytes())) if sources else []
    places = {filled_cells(row): place for place, row in enumerate(rows)}
    first_shared, columns = len(rows), {}
    for name, table in tables.items():
        reader, indices = packed.rows_of(table), []
        columns |= dict.fromkeys(reader.fieldnames)
        for row in reader:
            indices.append(places.setdefault(filled_cells(row), len(rows)))
            if indices[-1] == len(rows):
                rows.append(row)
        whole = packed.table_of(reader.fieldnames, packed.rows_of(table))
        recipe = {
            "format_version": packed.FORMAT_VERSION,
            "tables": [*sources, f"../{SHARED_TABLE}"],
            "sha256": hashlib.sha256(whole).hexdigest(),
            "columns": reader.fieldnames,
            "rows": indices,
        }
        text = json.dumps(recipe, separators=(",", ":"))
        (reference / name / f"{RUNS_FILE}{packed.SHARED}").write_text(text + "\n")
        (reference / name / RUNS_FILE).unlink(missing_ok=True)
    compress(reference / SHARED_TABLE, packed.table_of(list(columns), rows[first_shared:]))


def filled_cells(row):
    return frozenset(cell for cell in row.items() if cell[1])


def make(out, names, reference):
    """The new reference is built beside the old one, and read back before it takes its place."""
    kept = [path for path in reference.glob("*/") if packed.is_stored(path / RUNS_FILE)]
    origins = {path.name: path for path in kept} | {name: out / name for name in names}
    with tempfile.TemporaryDirectory(dir=reference.parent) as scratch:
        new = Path(scratch) / "new"
        shutil.copytree(reference, new)
        for name in names:
            shutil.rmtree(new / name, ignore_errors=True)
            (new / name).mkdir()
            for file in files_in(out / name):
                shutil.copyfile(file, new / name / file.name)
        sharing = [name for name in THESIS if name in origins and name != PLAIN_AND_SHARED]
        pack(new, {name: packed.unpacked(origins[name] / RUNS_FILE) for name in sharing})
        for orders in new.glob(f"*/{ORDERS_FILE}"):
            compress(orders, orders.read_bytes())
            orders.unlink()
        for name, origin in origins.items():
            if not noidle_lab.load_runs(new / name).equals(noidle_lab.load_runs(origin)):
                sys.exit(f"{name}: the packed runs differ from those in {origin}")
        reference.rename(Path(scratch) / "old")
        new.rename(reference)


def verdicts(reference):
    """As Markdown: a row for each claim, with the checks that decide it, and then the figures."""
    rows = []
    for name in CLAIMS:
        runs = prepared(noidle_lab.load_runs(reference / name))
        for claim in (judge(each, runs) for each in load_config(name).config.claims):
            verdict = ", ".join(f"**{verdict}**{mean}" for verdict, mean in claim.labels)
            ratios = "; ".join(map(ratios_text, claim.telling_checks))
            report = f"[report](../results/reference/{name}/report.html)"
            cells = claim.statement, f"{verdict}. {claim.disagreement}", f"{ratios} ({report})"
            rows.append(f"| {' | '.join(cell.strip() for cell in cells)} |")
    rows.sort(key=lambda row: re.match(r"\| (Claim \d)?", row)[1] or "last")
    figures = [
        f"![{figure.title}](../results/reference/claims_near_root/{figure.file}.png)\n"
        for figure in load_config("claims_near_root").config.figures
    ]
    heading = ["| claim | verdict | ratio: typical, total |", "| --- | --- | --- |"]
    return "\n".join([*heading, *rows, "", *figures])


def ratios_text(judged):
    of, against = (side_text(side) for side in (judged.check.of, judged.check.against))
    subject = f"{of}, upper / lower half" if judged.check.is_about_depth else f"{of} / {against}"
    effects = judged.effects.values()
    return f"{subject}: " + ", ".join(interval_text(e.ratio, e.low, e.high) for e in effects)


def write_verdicts(page, text):
    before, _, rest = page.read_text("utf-8").partition(VERDICTS_BEGIN)
    after = rest.partition(VERDICTS_END)[2]
    page.write_text(f"{before}{VERDICTS_BEGIN}\n\n{text}\n{VERDICTS_END}{after}", "utf-8")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("out", type=Path, metavar="OUT")
    parser.add_argument("names", nargs="*", metavar="NAME")
    parser.add_argument("--run", action="store_true", help="run the experiments first")
    parser.add_argument("--reference", type=Path, default=ROOT / "results" / "reference")
    parser.add_argument("--page", type=Path, default=ROOT / "docs" / "reproduction.md")
    given = parser.parse_args()
    out, reference = given.out.resolve(), given.reference.resolve()
    if given.run:  # in one call, which interleaves the runs and so keeps ratios of time fair
        command = [sys.executable, "-m", "noidle_lab", *(given.names or THESIS), "--out", out]
        if subprocess.run(command).returncode:
            sys.exit("The experiments failed, so the reference is unchanged.")
    reference.mkdir(parents=True, exist_ok=True)
    wanted = dict.fromkeys([*THESIS, *sorted(path.name for path in reference.glob("*/"))])
    names = given.names or [name for name in wanted if (out / name).is_dir()]
    if not names:
        sys.exit(f"{out}: has none of the reference's experiments")
    for name in names:
        check(out / name, {out, ROOT, Path.home(), Path(sys.prefix)} - {Path("/")})
    make(out, names, reference)
    if set(names) & set(CLAIMS) and all((reference / name).is_dir() for name in CLAIMS):
        write_verdicts(given.page, verdicts(reference))
    size = sum(file.stat().st_size for file in reference.rglob("*") if file.is_file())
    print(f"Replaced {', '.join(names)}. The reference has {size / 1e6:.1f} MB.")


if __name__ == "__main__":
    main()
