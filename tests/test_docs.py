"""The examples in the README and the docs run, and their links lead somewhere."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

NEED_MORE = {"--scheduler", "--against", "--against-commit", "--plot-only"}

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


def files(page):
    """Blocks that open with their file's name, which the reader is to save."""
    found = blocks(page, "python") + blocks(page, "yaml")
    return {name[1]: block for block in found if (name := re.match(r"# (\w+\.\w+)\n", block))}


def commands(page):
    """The example calls of our two commands that need no earlier run, and no cluster."""
    for line in "".join(blocks(page, "sh")).splitlines():
        program, *words = shlex.split(line, comments=True) or [""]
        program = program.removeprefix("scripts/")
        if program not in ("noidle", "run-experiment") or NEED_MORE & set(words):
            continue
        if program == "noidle":
            yield program, words
        else:
            configs = [str(path) for path in ROOT.glob(words[0])] or words[:1]
            yield program, [*configs, *words[1:], "--dry-run"]


@pytest.fixture
def run(tmp_path):
    for folder in ("examples", "configs"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for page in PAGES:
        for name, text in files(page).items():
            (tmp_path / name).write_text(text, "utf-8")

    def run(program, *words):
        command = [Path(sys.executable).with_name(program), *words]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, f"{words}\n{done.stdout}{done.stderr}"

    return run


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_examples_run(page, run):
    run("python", "-c", "\n".join(blocks(page, "python")))


@pytest.mark.parametrize("page", [p for p in PAGES if list(commands(p))], ids=lambda p: p.name)
def test_commands_run(page, run):
    for program, words in commands(page):
        run(program, *words)


def test_configs_are_valid(run, tmp_path):
    found = [block for page in PAGES for block in blocks(page, "yaml")]
    configs = [block for block in found if re.search(r"^(instances|extends):", block, re.M)]
    assert configs
    for number, config in enumerate(configs):
        (tmp_path / f"example{number}.yaml").write_text(config, "utf-8")
        run("run-experiment", f"example{number}.yaml", "--dry-run")


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
