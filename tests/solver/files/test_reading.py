import random
import subprocess
import sys

import pytest

import noidle
from noidle.files.reading import MAX_FILE_BYTES

SAMPLES = {
    "a.csv": "Plan\nJob;M1;M2\nA;12,0;7\nB;5;14\nTotal;17;21\n",
    "b.txt": "instance x\n2 2\n0 12 1 7\n0 5 1 14\n",
    "c.txt": "3 2\n12 5 18\n7 14 11\n",
    "d.yaml": "name: x\na: 4\nb: &b [1, 2]\njob_names: *b\n",
    "e.json": '{"times": [[1, 2], [3, 4]], "no_idle": false}',
}
DEBRIS = [*'"\n,;\t[]{}:#-. ²٣\x0c\u2028', "", "*b", "---\n", "9" * 5000, "1e999", "\\ud800", "Sum"]


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(read, name):
    draw, refused = random.Random(name), 0
    for _ in range(300):
        data = bytearray(SAMPLES[name].encode())
        for _ in range(draw.randint(1, 3)):
            at = draw.randrange(len(data) + 1)
            debris = draw.choice(DEBRIS).encode() if draw.random() < 0.8 else draw.randbytes(1)
            data[at : at + draw.choice([0, 1, 3])] = debris
        try:
            assert read(bytes(data), name)
        except noidle.InputError as error:
            assert name in str(error)
            refused += 1
    assert 0 < refused < 300


def test_paths_that_cannot_be_read(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    for name, cause in (("huge.csv", "limit of 64 MiB"), ("none.csv", "No such"), ("", "folder")):
        with pytest.raises(noidle.InputError, match=cause):
            noidle.read(tmp_path / name)


def test_limits_on_jobs_machines_and_magnitude(refusal):
    assert "limit of 10,000 machines" in refusal("7," * 30_000)
    assert "limit of 10,000,000 jobs" in refusal("7\n" * 10_001_000)
    assert "10^18" in refusal("1000000000000,1\n" * 2000)


@pytest.mark.parametrize(
    "options",
    [{"rows": "job"}, {"scale": 0}, {"scale": 1.5}, {"columns": "1,2"}, {"encoding": "runes"}],
)
def test_bad_options(read, options):
    with pytest.raises(noidle.InputError, match=next(iter(options))):
        read("3,4\n", **options)


def test_neither_the_package_nor_the_command_loads_a_heavy_library():
    code = "import sys, noidle.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    heavy = {"pandas", "matplotlib", "numba", "openpyxl", "yaml", "highspy", "numpy", "psutil"}
    assert not heavy & set(loaded)
