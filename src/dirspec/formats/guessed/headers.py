"""What the headers of a table say about its columns."""

import re
from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

from dirspec.formats.amounts import meaning_of
from dirspec.formats.refusals import unknown_ends
from dirspec.support.errors import InputError

_OF = "(node|vertex|task)?(id|name)?"
_SOURCE = re.compile(
    f"(source|src|from|tail|parent|origin|predecessor|upstream|caller|producer|sender){_OF}"
    r"|node1|start(node|vertex)?id\w*|start(node|vertex)|callerfunction"
)
_TARGET = re.compile(
    "(target|tgt|dst|dest|destination|to|head|child|successor|downstream|callee|consumer|receiver"
    f"|dependent){_OF}" + r"|node2|end(node|vertex)?id\w*|end(node|vertex)|calleefunction"
)
_TASK = re.compile(
    "(task|job|step|activity|node|vertex|package|module|item|stage|rule|target|source|unique)"
    "(id|name|no|number)?|id|name|key"
)
_SURELY_BEFORE = "dependson|predecessors?|prerequisites?|blockedby|runsafter"
_BEFORE = re.compile(
    f"(immediate|uniqueid|wbs)?({_SURELY_BEFORE}|depends|dependenc(y|ies)|deps?|requires"
    r"|requirements|preds?|prereqs?|needs|parents?|upstream)(tasks?|ids?|taskids?|names?|details|list)?\d*"
)
_AFTER = re.compile(
    "(successors?|children|dependents|requiredby|neededby|blocks|downstream)"
    r"(tasks?|ids?|taskids?)?\d*|blocking\d*"  # but a "blocking task" may well come first
)
_OUTLINE = re.compile("parent(task|id|taskid|name)?")  # beside dependencies, it only groups tasks
_WEIGHT = re.compile("(edge)?weight(int|long|float|double)?|value|cost|w")
_INDEX = re.compile(
    r"|unnamed\d+|index|(index)?level0|row(id|names?|no|number)?|(edge|link|rel)?(id|key|no|number)"
    "|nr|wbs|outlinenumber"
)
_ABOUT = re.compile(
    "name|label|title|type|kind|date|time(stamp)?|year|duration|count|size|bytes|work|colou?r"
    "|description|comments?|notes?|status|relation|interaction|capacity|length|distance|days|hours"
)
# Ends by convention, which could as well be the names of two vertices.
_CONVENTIONS = ["u", "v"], ["i", "j"], ["v1", "v2"], ["x1", "x2"], ["0", "1"], ["row", "col"]


class Ends(NamedTuple):
    """The two columns of a table in which each row is an edge."""

    source: int
    target: int

    @property
    def columns(self) -> list[int]:
        return list(self)


class Plan(NamedTuple):
    """The columns of a table in which each row is a task, with lists of those before or after."""

    tasks: list[int]  # the columns that could name it
    before: list[int]
    after: list[int]

    @property
    def columns(self) -> list[int]:
        return self.tasks + self.before + self.after


def _plain(header: Any) -> str:
    return re.sub(r"[\W_]", "", re.sub(r"\(.*\)|\[.*\]", "", str(header)[:100]).lower())


def _matching(role: re.Pattern[str], header: Sequence[Any]) -> list[int]:
    return [i for i, name in enumerate(header) if role.fullmatch(_plain(name))]


def name_columns(header: Sequence[Any]) -> list[int]:
    """The columns that could hold names, under whatever header."""
    titles = [i for i, name in enumerate(header) if _plain(name) in ("title", "label")]
    return [i for i in possible_ends(header) if not meaning_of(str(header[i]))] + titles


def task_columns(header: Sequence[Any]) -> list[int]:
    """The columns whose header says that they name tasks."""
    return _matching(_TASK, header)


def plan_roles(header: Sequence[Any], without: Sequence[int] = ()) -> Plan | None:
    before, after, tasks, targets = (
        [i for i in _matching(role, header) if i not in without]
        for role in (_BEFORE, _AFTER, _TASK, _TARGET)
    )
    lists = before + after
    plain = [i for i in before if not _OUTLINE.fullmatch(_plain(header[i]))]
    if plain or any(_plain(header[i]) != "children" for i in after):
        before = plain
    others = [i for i in name_columns(header) if i not in without]
    for candidates in tasks, targets, others:
        found = [i for i in candidates if i not in lists]
        if lists and found:
            return Plan(found[:1] if candidates is others else found, before, after)
    return None


def is_sure(header: Sequence[Any], plan: Plan) -> bool:
    """Whether a first row is surely the header of a plan, and not an edge between two vertices."""
    named = {*_matching(_TASK, header), *_matching(_TARGET, header)}.intersection(plan.tasks)
    return bool(named) or any(re.match(_SURELY_BEFORE, _plain(header[i])) for i in plan.before)


def is_measure(name: Any) -> bool:
    word = _plain(name)
    return bool(_ABOUT.fullmatch(word) or _WEIGHT.fullmatch(word) or meaning_of(str(name)))


def describes(name: Any) -> bool:
    """Whether a column's header shows that it describes its row, and so holds no further edges."""
    word = _plain(name)
    if not word or "unnamed" in word:
        return False
    return is_measure(name) or any(role.fullmatch(word) for role in (_OUTLINE, _TASK, _INDEX))


def known_roles(header: Sequence[Any]) -> Ends | Plan | None:
    source, target = _matching(_SOURCE, header), _matching(_TARGET, header)
    before, after = _matching(_BEFORE, header), _matching(_AFTER, header)
    tasks = [i for i in _matching(_TASK, header) if i not in before + after]
    if source and target and not (tasks and {*source} <= {*before} and {*target} <= {*after}):
        if len(source) > 1 or len(target) > 1:
            raise unknown_ends(header, "several columns could be the source or the target")
        return Ends(source[0], target[0])
    return plan_roles(header) or paired_ends(header)


def paired_ends(header: Sequence[Any]) -> Ends | None:
    """Two headers that differ only in a word for each end, as in target_table and source_table."""
    found: dict[tuple[str, ...], dict[re.Pattern[str], int]] = {}
    for i, name in enumerate(header[:50]):
        words = [word.lower() for word in re.findall("[A-Z]?[a-z]+|[A-Z]+|[0-9]+", str(name)[:100])]
        for (at, word), role in product(enumerate(words), (_SOURCE, _TARGET)):
            if len(words) > 1 and role.fullmatch(word):
                found.setdefault((*words[:at], "", *words[at + 1 :]), {})[role] = i
    pairs = [Ends(ends[_SOURCE], ends[_TARGET]) for ends in found.values() if len(ends) == 2]
    return pairs[0] if len(pairs) == 1 else None


def find_column(header: Sequence[Any], name: Any) -> int | None:
    """Find the one column that has this name, or else has it in another case."""
    for fold in str, lambda text: str(text).strip().casefold():
        found = [i for i, title in enumerate(header) if fold(title) == fold(name)]
        if len(found) > 1:
            raise InputError(f"several columns are called '{name}'; rename one")
        if found:
            return found[0]
    return None


def chosen_roles(header: Sequence[Any], columns: Sequence[Any]) -> Ends | Plan | None:
    source, target = (find_column(header, name) for name in columns)
    if source is None or target is None:
        return None
    lists = {*_matching(_BEFORE, header), *_matching(_AFTER, header)}
    lists -= {*_matching(_SOURCE, header), *_matching(_TARGET, header)}
    if source in lists or target in lists:
        return Plan([target], [source], []) if source in lists else Plan([source], [], [target])
    return Ends(source, target)


def index_columns(header: Sequence[Any]) -> list[int]:
    return [] if is_conventional(header) else _matching(_INDEX, header)


def possible_ends(header: Sequence[Any]) -> list[int]:
    """The columns whose header does not say that they are something else."""
    taken = {*index_columns(header), *_matching(_ABOUT, header), *_matching(_WEIGHT, header)}
    return [i for i in range(len(header)) if i not in taken]


def is_conventional(header: Sequence[Any]) -> bool:
    return [_plain(name) for name in header[:2]] in _CONVENTIONS


def weight_column(header: Sequence[Any], asked: bool) -> int | None:
    """The column of the weights. Unless they were `asked` for, its header must call them that."""
    found = [i for i in _matching(_WEIGHT, header) if asked or "weight" in _plain(header[i])]
    return min(found, key=lambda i: "weight" not in _plain(header[i]), default=None)
