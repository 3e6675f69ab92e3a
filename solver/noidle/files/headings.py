"""What the words of a heading or a label mean: a job, a machine, a total, a date and so on."""

import re
import unicodedata
from collections.abc import Sequence

DISTRIBUTED, MIXED_NO_IDLE = "a distributed flowshop", "a mixed no-idle flowshop"

_JOB = (
    r"jobs?|tasks?|orders?|items?|parts?|products?|lots?|batch|auftrag|auftrage|tache|travail"
    r"|commande|trabajo|tarea|pedido|tarefa|lavoro|taak|zadanie|работа|задача|заказ|ジョブ|仕事|作业|工件"
)
_LABEL = r"names?|id|no|nr|num|number|nummer|numero|index|idx|label|code|ref|key|nom|nombre|nome"
_NAME = re.compile(rf"|j|i|n|unnamed 0|({_JOB})s? ?({_LABEL}|j)?|(.* )?({_LABEL})|.* ({_JOB})")
_NUMBERED_JOB = re.compile(rf"(j|{_JOB}) ?\d+")
_MACHINE = (
    r"m|mc|mach|machines?|maschinen?|maquinas?|macchina|maszyna|makine|maskin|mesin|stage|station"
    r"|станок|машина|機械|机器|機器|機台|设备"
)
_TIME = r"p|pt|t|times?|duration|zeit|dauer|temps|duree|tiempo|duracion|tempo|czas|время|時間|时间"
_NUMBERED_MACHINE = re.compile(
    rf"(?:.* )?(?:{_MACHINE}|step|op|operation|p|t|time) ?(\d{{1,5}})(?: ?j| .*)?"
)
_CALLED_MACHINE = re.compile(rf"\b({_MACHINE})\b")
_LETTERED_MACHINE = re.compile(r"([a-h])|([ab]) ?j")
_SUM = re.compile(
    r"(grand |sub ?)?(totals?|sums?|summe|gesamt|gesamtsumme|insgesamt|totaal|totale|totaux|somme"
    r"|suma|soma|razem|итого|всего|合計|合计|总计|σ|∑)( (time|times|work|load|all|general))?"
)
_STATISTIC = re.compile(r"average|avg|mean|median|min|max|minimum|maximum|mittelwert|moyenne")
# No list of words is complete. This one is the last resort, where headings follow no pattern.
_NOT_A_TIME = re.compile(
    r"(?<![^\W\d])(due|deadline|release|ready|arrival|date|year|weight|priori\w+|prio|quantit\w+|qty"
    r"|count|cost|price|profit|penalty|rank|position|sequence|completion|setup|factory|total|sum"
    r"|tardiness|lateness|makespan|c ?max|objective|optimum|best|[ul]b"
    r"|\w*(termin|datum|frist|gewicht|kosten|preis)|fallig\w*|menge|anzahl|stuckzahl|freigabe\w*"
    r"|ankunft\w*|rustzeit|echeance|delai|poids|arrivee|disponibil\w+|fecha|plazo|prazo|entrega"
    r"|vencimi?ento|peso|cantidad|llegada|chegada|scadenza|consegna|rilascio|data d[aei]|waga"
    r"|teslim|срок|дата|вес|приоритет|количество)(s|dates?|times?)?(?![^\W\d])"
    r"|納期|交期|交货|交貨|截止|期限|重み|权重|權重|優先|优先|数量|到着|到达|납기"
    r"|^(start|end)( ?(time|day))?$|^([wdr] ?[ij]|dd|value|val)$"
)
_RESULTS_OF = re.compile(r"(ins|inst|instan[czt]\w*|problem|benchmark|algorithm|method)s?( \w+)?")
_ANSWER = (
    r"best|optim|makespan|c ?max|solution|answer|result|objective|flow ?time|completion|sequence$"
    r"|\b(neh|[ul]b|opt|seed)\b"
)
_HARMLESS = re.compile(rf"{_ANSWER}|due|deadline|weight|bound|sequence(?! dependent)|permutation")
_PROBLEMS = {
    DISTRIBUTED: r"factor(y|ies)",
    MIXED_NO_IDLE: r"no ?idle",
    "a flowshop with setup times": r"set ?ups?|ssd|sdst|changeovers?",
    "a flowshop with release dates": r"releases?|ready|arrivals?",
    "a flowshop with time lags": r"lags?|transport(ation)? times?",
    "a flowshop with limited waiting": r"no ?wait|blocking|buffers?",
}
# A heading as a stem and its place in a series: Maszyna 2, Machine II, 工序二, MB.
_SERIES = (
    r"(\D*?) ?(\d+).*",
    r"(.*?)([一二三四五六七八九十]+).*",
    r"(.*) ([ivx]+)",
    r"()(first|second|third|fourth|fifth|sixth) .*",
    r"(.*?) ?([a-z])",
)
_FIRST_OF_SERIES = ("0", "1", "01", "10", "一", "i", "first", "a")
_UNITS = {
    "ms": "ms|milliseconds?",
    "seconds": "s|secs?|seconds?",
    "minutes": "mins?|minutes?|minuten",
    "hours": "h|hrs?|hours?|std",
    "days": "days?",
}


def _plain(heading: str, keep_remark: bool = False) -> str:
    """Lower-case words, also of camelCase, without accents, punctuation or a remark in brackets."""
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", heading[:200]))
    text = unicodedata.normalize(
        "NFC", re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=[A-Z][a-z]{2})", " ", text).casefold()
    )
    text = re.sub(r"[^\D0-9]", lambda digit: str(int(digit[0])), text)  # of another script
    text = text if keep_remark else re.sub(r"(?<=.)[(\[].*[)\]]", "", text)
    return " ".join(re.findall(r"[^\W_]+|∑", text))


def is_for_names(heading: str) -> bool:
    return _NAME.fullmatch(_plain(heading)) is not None


def is_for_jobs(heading: str) -> bool:
    return re.fullmatch(rf"j|({_JOB})s? ?({_LABEL})?", _plain(heading)) is not None


def is_for_steps(heading: str) -> bool:
    return re.fullmatch(rf"(op|operation|stage|step) ?({_LABEL})?", _plain(heading)) is not None


def is_numbered_job(heading: str) -> bool:
    return _NUMBERED_JOB.fullmatch(_plain(heading)) is not None


def is_for_machines(heading: str) -> bool:
    plain = _plain(heading)
    is_other = plain.startswith("sta") or plain.split(" ")[0] == "m"
    return not is_other and re.fullmatch(rf"({_MACHINE}) ?({_LABEL})?", plain) is not None


def is_for_results(heading: str) -> bool:
    """Whether the column names instances or algorithms, as in a table of results."""
    return _RESULTS_OF.fullmatch(_plain(heading)) is not None


def is_surely_machine(label: str) -> bool:
    """P1 or B could as well be a job."""
    return re.fullmatch(rf"({_MACHINE}) ?\d+( .*)?", _plain(label)) is not None


def says_time(heading: str) -> bool:
    return bool(
        unit(heading)
        or re.search(rf"\b({_TIME}|p ?[ij])\b|(time|zeit|dauer|時間|时间)$", _plain(heading))
    )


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
    """Also d, r and w, which are the field's letters for due dates, release dates and weights."""
    return heading in ("d", "r", "w") or _NOT_A_TIME.search(_plain(heading)) is not None


def is_harmless(heading: str) -> bool:
    """Whether numbers under this heading leave the problem what it is: due dates, answers."""
    return _HARMLESS.search(_plain(heading, keep_remark=True)) is not None


def problem_named(heading: str) -> str | None:
    """The problem that numbers under this heading would make it. `No-idle optimum` makes none."""
    words = re.sub(r"\d+", " ", _plain(heading, keep_remark=True)).strip()
    named = (
        p for p, sign in _PROBLEMS.items() if re.search(rf"\b({sign})(dates?|times?)?\b", words)
    )
    return None if re.search(_ANSWER, words) else next(named, None)


def odd_ones(labels: Sequence[str]) -> list[int]:
    """The positions of those labels, in what should be a list of machines, that may be none.

    Either they break a pattern that the others follow, or their words speak against them.
    """
    numbered = [at for at, label in enumerate(labels) if machine_number(label) is not None]
    certain = [at for at in numbered if not _LETTERED_MACHINE.fullmatch(_plain(labels[at]))]
    if len(numbered) > 1 or (certain and len(labels) == 2):
        machines = [at for at in certain or numbered if not re.search(r"\bdue", _plain(labels[at]))]
        machines = [at for at in machines if labels[at] != "d" or "c" in labels]  # a due date
        return sorted({*range(len(labels))} - {*machines})
    patterned = following_a_pattern(labels)
    others = (is_not_a_time, is_for_names, is_for_machines)
    return [
        at
        for at, label in enumerate(labels)
        if at not in certain
        and ((patterned and at not in patterned) or any(is_other(label) for is_other in others))
    ]


def following_a_pattern(labels: Sequence[str]) -> set[int]:
    """The positions of labels that share a series, a remark, or a word for time or machine.

    It is empty if they are too few to set the rule for the rest, as in Cut, Saw 1, Saw 2, Paint.
    """
    groups: dict[object, dict[int, str]] = {}
    for at, label in enumerate(labels):
        plain = _plain(label)
        for kind, series in enumerate(_SERIES):
            if found := re.fullmatch(series, plain):
                groups.setdefault((kind, found[1]), {})[at] = found[2]
                break
        remark = re.search(r"[(\[].+[)\]]$", label[:200])
        if mark := says_time(label) or (remark and remark[0]):
            groups.setdefault(mark, {})[at] = "1"
    called = [at for at, label in enumerate(labels) if _CALLED_MACHINE.search(_plain(label))]
    if len(called) > 2:  # two may well stand beside a lathe
        groups["machine"] = dict.fromkeys(called, "1")
    shared = (g for g in groups.values() if len(g) > 1 and g[min(g)] in _FIRST_OF_SERIES)
    patterned = {at for group in shared for at in group}
    return patterned if 2 * len(patterned) + (0 in patterned) > len(labels) else set()


def unit(heading: str) -> str | None:
    """The unit of time that ends the heading."""
    for name, spellings in _UNITS.items():
        if re.search(rf"(^|[ _(\[/])({spellings})\.?[)\]]?$", heading, re.I):
            return name
    return None
