"""Headers that speak of dependence in their own words, such as `waits_for` or `prerequisite_id`."""

import re
from collections.abc import Sequence
from enum import Enum
from typing import Any

from dirspec.formats.guessed.headers import Ends, Plan, known_roles, plan_roles, possible_ends
from dirspec.formats.refusals import no_direction


class Side(Enum):
    """Where the tasks in a column stand, seen from the task of their row."""

    BEFORE = "before"
    AFTER = "after"
    UNCLEAR = "unclear"


_VERB = "(runs?|starts?|comes?|goes|executes?|happens?|finish(es)?|ends?)"
# The first that fits decides, since a preposition can turn a word round: "prerequisite of".
_PHRASES = [
    (
        Side.AFTER,
        r"(required|needed|(depended|relied)(up)?on|waited(for|on)|followed|succeeded)by"
        r"|(required|needed|prereq(uisite)?s?|dependency|predecessor|blocker)(for|of|to)"
        rf"|upstream(of|from)|reversedep\w*|rdep(end)?s|{_VERB}before",
    ),
    (
        Side.BEFORE,
        r"(depend(s|ed|ing|ent|ant)?|rel(y|ies)|wait(s|ing)?|blocked)((up)?on|for)"
        r"|(blocked|preceded|triggered)by|(successor|dependent|downstream)(of|from)"
        rf"|{_VERB}after|prereq(uisite)?s?|predecessors?|dependenc(y|ies)|depends|deps?|blockers?"
        "|require[sd]|requirements?|needs|awaits|follows|upstreams?|preconditions?",
    ),
    (
        Side.AFTER,
        "successors?|depend[ea]nts?|downstreams?|blocks|blocked|precedes|triggers|unblocks",
    ),
    (Side.UNCLEAR, r"d[eé]pend\w*|blocking|requir\w+|wait(s|ing)|preced\w+|before|after"),
]
_MEASURES = re.compile(
    "type|kind|count|num(ber)?|n|has|time|date|lag|version|status|days|hours|seconds|weight|reason"
)
_FILLER = re.compile(
    "is|are|must|the|all|list|direct(ly)?|immediate|(task|job|step|node|item|id|name|key)s?|[0-9]+"
)
_LONGEST_PHRASE = 3  # words


def _words(name: Any) -> list[str]:
    found = re.findall(r"[A-Z]?[^\W\d_A-Z]+|[A-Z]+(?![a-z])|\d+", str(name)[:100])
    return [word.lower() for word in found]


def _phrase(name: Any) -> tuple[Side | None, list[str]]:
    """What a header says of the tasks below it, and its words beside that phrase."""
    words = _words(name)
    if words[:1] in (["n"], ["num"], ["number"], ["has"]) or _MEASURES.fullmatch(
        "".join(words[-1:])
    ):
        return None, words  # such as dependency_type
    spans = [(i, i + k) for k in range(_LONGEST_PHRASE, 0, -1) for i in range(len(words) - k + 1)]
    for side, phrase in _PHRASES:
        for start, stop in spans:
            if re.fullmatch(phrase, "".join(words[start:stop])):
                return side, words[:start] + words[stop:]
    joined = "".join(words)  # such as ISBLOCKEDBY, which has no gaps to go by
    for side, phrase in _PHRASES if len(words) == 1 else ():
        if re.fullmatch(f"({_FILLER.pattern})?({phrase})(table|{_FILLER.pattern})*", joined):
            return side, []
    return None, words


def side_of(name: Any) -> Side | None:
    return _phrase(name)[0]


def is_surely_a_header(cells: Sequence[Any]) -> bool:
    """Whether a row that speaks of dependence cannot be an edge such as `start, wait_for_db`.

    That is so if the phrase stands alone, or if the row speaks of tasks or ids, or repeats a noun.
    """
    phrases = [_phrase(cell) for cell in cells]
    for i, (side, rest) in enumerate(phrases):
        others = {word for j, (_, words) in enumerate(phrases) if j != i for word in words}
        nouns = {word for word in rest if not _FILLER.fullmatch(word)}
        if side and (not nouns or nouns & others or any(map(_FILLER.fullmatch, others))):
            return True
    return False


def header_roles(header: Sequence[Any]) -> Ends | Plan | None:
    """The roles of the columns, by the usual headers or else by any that speaks of dependence."""
    if known := known_roles(header):
        return known
    sides = {i: side for i, name in enumerate(header) if (side := side_of(name))}
    before, after, unclear = ([i for i in sides if sides[i] is side] for side in Side)
    lists = before + after
    usual = plan_roles([*("" if i in sides else name for i, name in enumerate(header)), "needs"])
    tasks = usual.tasks if usual else [i for i in possible_ends(header) if i not in lists][:1]
    if lists and tasks:
        return Plan(tasks, before, after)
    if len(before) == len(after) == 1:
        return Ends(*lists)
    words = ["".join(_words(header[i])) for i in unclear]
    if sorted(words) == ["after", "before"] and not usual:
        return Ends(unclear[words.index("before")], unclear[words.index("after")])
    other = [i for i in (*tasks, *range(len(header))) if sides and i != min(sides)]
    if other:
        raise no_direction(header[other[0]], header[min(sides)])
    return None
