"""What the words in a table's margins mean."""

import re
import unicodedata

_JOB = (
    r"jobs?|tasks?|orders?|items?|parts?|products?|lots?|batch|auftrag|auftrage|tache|travail"
    r"|commande|trabajo|tarea|pedido|tarefa|lavoro|taak|zadanie|работа|задача|заказ|ジョブ|仕事|作业|工件"
)
_LABEL = r"names?|id|no|nr|num|number|nummer|numero|index|idx|label|code|ref|key|nom|nombre|nome"
_NAME = re.compile(rf"|j|i|n|unnamed 0|({_JOB})s? ?({_LABEL}|j)?|(.* )?({_LABEL})|.* ({_JOB})")
_NUMBERED_JOB = re.compile(rf"(j|{_JOB}) ?\d+")
_MACHINE = r"m|mc|mach|machines?|maschine|maquina|macchina|stage|station|step|op|operation|p|t|time"
_NUMBERED_MACHINE = re.compile(rf"(?:.* )?(?:{_MACHINE}) ?(\d{{1,5}})(?: ?j| .*)?")
_LETTERED_MACHINE = re.compile(r"([a-h])|([ab]) ?j")
_SUM = re.compile(
    r"(grand |sub ?)?(totals?|sums?|summe|gesamt|gesamtsumme|insgesamt|totaal|totale|totaux|somme"
    r"|suma|soma|razem|итого|всего|合計|合计|总计|σ|∑)( (time|times|work|load|all|general))?"
)
_STATISTIC = re.compile(r"average|avg|mean|median|min|max|minimum|maximum|mittelwert|moyenne")
_NOT_A_TIME = re.compile(
    r"\b(due|deadline|release|ready|arrival|date|year|weights?|priority|prio|quantity|qty|count"
    r"|cost|price|profit|rank|position|sequence|start|end|completion|setup|factory|total|sum)\b"
    r"|^[wdr] ?j$"
)
_UNITS = {
    "ms": "ms|milliseconds?",
    "seconds": "s|secs?|seconds?",
    "minutes": "mins?|minutes?|minuten",
    "hours": "h|hrs?|hours?|std",
    "days": "days?",
}


def _plain(heading: str) -> str:
    """Lower case, without Latin accents, punctuation or a remark in brackets."""
    text = unicodedata.normalize("NFKD", heading[:100]).casefold()
    text = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", text))
    return " ".join(re.findall(r"[^\W_]+|∑", re.sub(r"(?<=.)[(\[].*[)\]]", "", text)))


def is_for_names(heading: str) -> bool:
    return _NAME.fullmatch(_plain(heading)) is not None


def is_for_jobs(heading: str) -> bool:
    return re.fullmatch(rf"j|({_JOB})s? ?({_LABEL})?", _plain(heading)) is not None


def is_for_steps(heading: str) -> bool:
    return re.fullmatch(rf"(op|operation|stage|step) ?({_LABEL})?", _plain(heading)) is not None


def is_numbered_job(heading: str) -> bool:
    return _NUMBERED_JOB.fullmatch(_plain(heading)) is not None


def is_for_machines(heading: str) -> bool:
    return re.fullmatch(rf"machines?|machine ?({_LABEL})", _plain(heading)) is not None


def is_surely_machine(label: str) -> bool:
    """P1 or B could as well be a job."""
    return _plain(label).startswith(("m", "sta")) and machine_number(label) is not None


def machine_number(heading: str) -> int | None:
    """2 for `M2`, `Machine 2 (min)`, `p2j` and the thesis's `b`."""
    plain = _plain(heading)
    if letter := _LETTERED_MACHINE.fullmatch(plain):
        return ord(letter[0][0]) - ord("a") + 1
    numbered = _NUMBERED_MACHINE.fullmatch(plain)
    return int(numbered[1]) if numbered else None


def is_sum(label: str) -> bool:
    return _SUM.fullmatch(_plain(label)) is not None


def is_statistic(label: str) -> bool:
    return _STATISTIC.fullmatch(_plain(label)) is not None


def is_not_a_time(heading: str) -> bool:
    return _NOT_A_TIME.search(_plain(heading)) is not None


def unit(heading: str) -> str | None:
    """The unit of time that ends the heading."""
    for name, spellings in _UNITS.items():
        if re.search(rf"(^|[ _(\[/])({spellings})\.?[)\]]?$", heading, re.I):
            return name
    return None
