"""Which changes make an algorithm's stored runs stale, and how that is explained."""

from noidle_lab.planning import versions
from noidle_lab.planning.own_code import collect
from noidle_lab.planning.versions import version_of, why_changed


def test_a_new_highs_redoes_only_those_who_use_it(lab, monkeypatch):
    own = collect(lab.write("mine.py", "import highspy\ndef solve(instance): 0"), "solve")

    def all_versions():
        return [*(version_of(name, {}, None) for name in ("I22", "mip")), version_of("", {}, own)]

    before, installed = all_versions(), versions._installed
    newer = {"highspy": ["highspy=99"]}
    monkeypatch.setattr(versions, "_installed", lambda name: newer.get(name) or installed(name))
    after = all_versions()
    assert after[0] == before[0]
    for old, new in zip(before[1:], after[1:], strict=True):
        cause = why_changed(old, new, "mine")
        assert cause.startswith("HiGHS (highspy) changed from") and cause.endswith("to 99")


def test_own_code_counts_by_its_meaning(lab):
    def version(source):
        return version_of("mine", {}, collect(lab.write("mine.py", source), "solve"))

    plain = version("def solve(instance): return [0]")
    assert version('def solve(instance):\n    "Doc."\n    return [0]  # why') == plain
    edited = version("def solve(instance): return [1]")
    assert why_changed(plain, edited, "mine") == "the source of mine changed"


def test_a_version_of_the_first_release_is_explained():
    assert why_changed("0123456789abcdef", version_of("mip", {}, None), "mip") == (
        "the solver's code changed"
    )
