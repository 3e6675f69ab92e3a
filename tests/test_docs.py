"""The manual's examples run and print what it shows, and its links lead somewhere."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import noidle

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(DOCS.rglob("*.md"))]
# A reader follows these in an empty folder, with only the installed package.
GUIDES = [DOCS / "paper.md", *(page for page in PAGES if page.parent.name == "guides")]

PROGRAMS = ("noidle", "run-experiment", "c++", "git")
NEED_MORE = {"--scheduler", "--against", "--against-commit", "--plot-only"}
ENVIRONMENT = os.environ | {
    "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    "GIT_CONFIG_GLOBAL": os.devnull,
    **{f"GIT_{who}_NAME": "Reader" for who in ("AUTHOR", "COMMITTER")},
    **{f"GIT_{who}_EMAIL": "reader@example.org" for who in ("AUTHOR", "COMMITTER")},
}


def each(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


def files(page):
    """The blocks that the reader is to save: named in their first line, or just before it."""
    found = blocks(page, "python") + blocks(page, "yaml")
    named = {name[1]: block for block in found if (name := re.match(r"# (\w+\.\w+)\n", block))}
    announced = r"as\s`(\w+\.\w+)`:\n\n```\w+\n(.*?)^```"
    return named | dict(re.findall(announced, page.read_text("utf-8"), re.S | re.M))


def commands(page):
    """Each example command that needs no earlier run and no cluster, and the output shown."""
    pattern = r"^```sh\n(.*?)^```\n(?:\n```text\n(.*?)^```)?"
    for block, shown in re.findall(pattern, page.read_text("utf-8"), re.S | re.M):
        for line in block.splitlines():
            words = shlex.split(line.replace("scripts/", "", 1), comments=True)
            program = next((word for word in words if "=" not in word), None)
            if program in PROGRAMS and not NEED_MORE & set(words):
                yield words, shown if line == block.splitlines()[-1] else ""


class Reader:
    """Follows a page in a folder of its own."""

    def __init__(self, page, folder):
        self.page, self.folder = page, folder
        if page not in GUIDES:
            for name in ("examples", "configs"):
                shutil.copytree(ROOT / name, folder / name)
        for name, text in files(page).items():
            (folder / name).write_text(text, "utf-8")

    def run(self, *words, status=0):
        done = subprocess.run(
            ["env", *words], cwd=self.folder, env=ENVIRONMENT, capture_output=True, text=True
        )
        assert done.returncode == status, f"{words}\n{done.stdout}{done.stderr}"
        return done.stdout

    def run_commands(self):
        """Experiments take minutes, so they are only planned."""
        for words, shown in commands(self.page):
            if words[0] == "run-experiment":
                configs = [str(path) for path in self.folder.glob(words[1])] or words[1:2]
                self.run(words[0], *configs, *words[2:], "--dry-run")
                continue
            printed = self.run(*words).splitlines()
            if "--time-limit" not in words:
                lasting = [
                    line for line in shown.splitlines() if not re.match(r"time |\.\.\.", line)
                ]
                assert [line for line in printed if line in lasting] == lasting

    def run_python(self):
        if code := blocks(self.page, "python"):
            self.run("python", "-c", "\n".join(code))


@each([page for page in PAGES if page.name not in ("paper.md", "check-a-change.md")])
def test_examples_run(page, tmp_path):
    reader = Reader(page, tmp_path)
    reader.run_commands()
    reader.run_python()
    for number, config in enumerate(blocks(page, "yaml")):
        if re.search(r"^(instances|extends):", config, re.M):
            (tmp_path / f"example{number}.yaml").write_text(config, "utf-8")
            reader.run("run-experiment", f"example{number}.yaml", "--dry-run")


def test_the_walk_through_ends_in_the_table_that_it_shows(tmp_path):
    reader = Reader(DOCS / "paper.md", tmp_path)
    assert files(reader.page)["insertion.cpp"] == (ROOT / "examples/insertion.cpp").read_text()
    reader.run_commands()
    shorter = ("time_limit=0.2", "runs_per_instance=1", "instances.names=ta031,ta041")
    reader.run("run-experiment", "paper.yaml", *(f"--set={setting}" for setting in shorter))
    heading, _, *rows = (tmp_path / "results/paper/deviation.md").read_text("utf-8").split("\n")[:5]
    assert heading in reader.page.read_text("utf-8")
    assert [len(re.findall(r"\d\.\d", row)) for row in rows] == [7, 7, 7]
    reader.run_python()


def test_the_edit_in_the_guide_is_caught_as_shown(tmp_path):
    reader = Reader(DOCS / "guides/check-a-change.md", tmp_path)
    reader.run_commands()
    code = tmp_path / "descent.py"
    code.write_text(code.read_text().replace("REACH = 5", "REACH = 2"))
    check = ("run-experiment", "check.yaml", "--against-commit", "HEAD", "--no-time")
    printed, (shown,) = reader.run(*check, status=1), blocks(reader.page, "text")
    assert re.findall("REGRESSION.*", printed) == re.findall("REGRESSION.*", shown) != []


def test_the_notebook_prints_what_it_has_stored(tmp_path):
    nbclient = pytest.importorskip("nbclient", reason="needs the extra `docs`")
    import nbformat

    def results(notebook):
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        return [output.data["text/plain"] for output in outputs if "execution_count" in output]

    notebook = nbformat.read(DOCS / "guides/notebook.ipynb", as_version=4)
    stored = results(notebook)
    nbclient.execute(notebook, cwd=tmp_path)
    assert results(notebook) == stored != []


@each([*PAGES, DOCS / "guides/notebook.ipynb"])
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_citation_is_of_this_version():
    assert f"\nversion: {noidle.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
