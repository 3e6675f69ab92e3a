import json

import pytest
import yaml

from noidle.files import json_tree

TIMES = [[4, 4, 4], [1, 10, 6]]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("i.json", '{"a":4,"b":[1,10,6]}'),
        ("i.json", json.dumps({"times": TIMES, "n": 3, "m": 2, "name": None}, indent="\t")),
        ("i.json", '// by hand\n{"A": 4.000, "B": ["1", 1e1, 6,]}'),
        ("i.txt", '{"a": [4, 4, 4], "b": [1, 10, 6]}'),
        ("i.yaml", "a: 4\nb: [1, 010, 6.0]\n"),
        ("i.YML", "---\r\nTimes:\r\n\t- [4, 4, 4]\r\n\t- [1, 10, 6]\r\n"),
        ("i.txt", "a: 4\nb:\n- 1\n- 10\n- 6\n"),
    ],
)
def test_forms(read, name, text):
    (instance,) = read(text, name)
    assert (instance.times.tolist(), instance.no_idle, instance.name) == (TIMES, True, "i")


def test_names_stay_as_written(read):
    text = "name: 007\na: 4\nb: [1, 2, 3]\njob-names: [no, 9:13, 010]\n"
    (instance,) = read(text, "i.yaml")
    assert (instance.name, instance.job_names) == ("007", ("no", "9:13", "010"))
    escaped = json.dumps({"a": 1, "b": [2], "job_names": ['🔧 "x"']})
    assert read(escaped, "i.json")[0].job_names == ('🔧 "x"',)


def test_idle_time_is_allowed_if_the_file_or_the_caller_allows_it(read):
    assert not read("a: 1\nb: [2]\nno_idle: No", "i.yaml")[0].no_idle
    assert not read("a: 1\nb: [2]\nno_idle: true", "i.yaml", no_idle=False)[0].no_idle


def test_several_instances(read):
    shared = [1, 2]  # which PyYAML writes as an anchor and an alias
    both = [{"a": 3, "b": shared}, {"a": 5, "b": shared}]
    for name, text in (
        ("i.json", json.dumps(both)),
        ("i.jsonl", "\n".join(map(json.dumps, both))),
        ("i.yaml", yaml.dump({"instances": both})),
        ("i.yaml", yaml.dump_all(both)),
    ):
        assert [(i.a, i.b.tolist()) for i in read(text, name)] == [(3, shared), (5, shared)]


BOMB = "x0: &x0 [1, 1]\n" + "".join(f"x{i + 1}: &x{i + 1} [{f'*x{i}, ' * 9}]\n" for i in range(9))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a: 4\nb: [9:13]", "line 2, item 1 of b: '9:13' is not a number"),
        ("a: 4\nb: [1,000]", "line 2: 1,000 may be one number or two"),
        ("a: 4\nb: [1,200, 950]", "1,200 may be one number or two"),
        ("a: 4\nb: [12,0, 5,0]", "12,0 may be one number or two"),
        ("a: 4\nb: [120 340]", "put commas between times"),
        ("a: 1,000\nb: [1]", "--decimal"),
        ("a: 4\nb: [1]\nA: 5", "line 3: the key 'a' is given twice"),
        ("a: 4\nb: [1, null]", "missing"),
        ("a: true\nb: [1]", "not a number"),
        ("a: 4\nb:\n- 1\n- -2", "line 4, item 2 of b: the time -2 is negative"),
        ("a: 4\nb: 30,41", "b must be a list"),
        ("a: [4, 4]\nb: [1]", "b has 1 times, but a has 2"),
        ("a: 4\nb: [1]\nn: 2", "line 3: n is '2'"),
        ("a: 4\nb: [1]\nnoidle: false", "did you mean no_idle"),
        ("a: 4\nb: [1]\ntimes: [[1]]", "keys a and b, or the key times"),
        ("times:\n- [1, 2]\n- [3]", "line 3: row 2 of times has 1 times"),
        ("a: 4\nb: [1, 2", "line 2: not valid YAML"),
        ("a: 4\nb: &b [*b]", "*b refers to nothing"),
        pytest.param("b: " + "[" * 500 + "]" * 500, "nested", id="deep"),
        pytest.param(BOMB, "more than 5,000,000 values", id="aliases"),
    ],
)
def test_faulty_documents(refusal, text, cause):
    assert cause in refusal(text, "i.yaml")


@pytest.mark.parametrize(
    "text",
    ['{"a"\n: 44, "b": [30, 41]}', '{"a":44,"b":[30,41],"' + "k" * 2000 + '":"a\\/b # \x7f, ]"}'],
    ids=["colon", "long key"],
)
def test_json_that_is_not_yaml(read, text):
    assert read(text, "i.json")[0].times.tolist() == [[44, 44], [30, 41]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"a":4,"b":[3,5 # 7\n]}', "line 1 is not valid JSON"),
        ('{"a": 4,\n"b": [1,000]}', "line 2 is not valid JSON"),
        ('{"a": 4, "b": [1]}\nb', "line 2 is not valid JSON"),
        ('{"a": 4,\n"b": [1],\n"a": 5}', "line 3: the key 'a' is given twice"),
        ('{"name": "[\\"{",\n"a": 4, "b": [1,\n-2]}', "line 3, item 2 of b: the time -2 is"),
        ('{"a": 4, "b": [NaN]}', "missing"),
        ('{"a": 4, "b": [true]}', "not a number"),
        ('{"durations": [[5, 8]]}', "the keys a and b, or the key times"),
        ('[{"instance": [[5, 8]]}, {"instance": [[1, 8]]}]', "the keys a and b, or the key times"),
        pytest.param("[" * 30 + "]" * 30, "nested", id="deep"),
        pytest.param("[" * 100_000, "nested", id="deeper"),
    ],
)
def test_faulty_json(refusal, text, cause):
    message = refusal(text, "i.json")
    assert cause in message
    assert " --" not in message


def test_json_has_the_limit_on_values(refusal, monkeypatch):
    monkeypatch.setattr(json_tree, "MAX_VALUES", 10)
    assert "more than 10 values" in refusal(json.dumps({"a": 1, "b": [2] * 9}), "i.json")


def test_yaml_in_braces_is_not_json(read, refusal):
    assert "--format yaml" in refusal("{a: 4, b: [1]}", "i.json")
    assert read("{a: 4, b: [1]}", "i.txt")[0].a == 4


def test_machine_names(read):
    text = "a: 4\nb: [1]\nmachine_names: [Oven, Packing]"
    assert read(text, "i.yaml")[0].machine_names == ("Oven", "Packing")
