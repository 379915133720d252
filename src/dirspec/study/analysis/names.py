"""What people read in place of the name of a method or a metric."""

from collections.abc import Collection, Mapping
from typing import Any

from dirspec.study.plan.own_methods import registry

# These follow the label of a contender that has failed runs, or runs past the allowed imbalance.
FAILED, UNBALANCED = "†", "‡"
BOUND = "lower bound"  # it stands in a legend beside the methods


def in_a_sentence(title: str) -> str:
    """A metric's title without its capital, or just its abbreviation if it has one."""
    return title.partition("(")[2].rstrip(")") or title[0].lower() + title[1:]


def listed(words: list[str]) -> str:
    """Join one or more words as a sentence does: "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


class Names:
    """The label of each contender, by a study's settings. Some get a mark."""

    def __init__(
        self,
        settings: Mapping[str, Any],
        failed: Collection[str] = (),
        uneven: Collection[str] = (),
    ) -> None:
        self.known = registry(settings.get("own_methods", {}))
        self.failed, self.uneven = failed, uneven
        self.labels = settings.get("labels", {})
        # In someone else's paper, "ours" is the method under test.
        focus = self.known.get(settings.get("focus", "").partition(".")[0])
        self.ours = "(dirspec)" if focus and focus.entry else "(ours)"

    def _plain(self, contender: str) -> str:
        name, _, setting = contender.partition(".")
        if contender in self.labels or name in ("reference", BOUND):
            return str(self.labels.get(contender, name.capitalize()))
        method = self.known[name]
        usual = method.label if method.entry else method.label.replace("(ours)", self.ours)
        setting = setting.removeprefix("objective=" * (not method.entry)).replace(",", ", ")
        return f"{self.labels.get(name, usual)}" + f", {setting}" * bool(setting)

    def marks(self, contender: str) -> str:
        marks = FAILED * (contender in self.failed) + UNBALANCED * (contender in self.uneven)
        return f" {marks}" if marks else ""

    def label(self, contender: str) -> str:
        return self._plain(contender) + self.marks(contender)

    def in_prose(self, contender: str) -> str:
        """The label as part of a sentence, in which a comma would mislead."""
        if contender in self.labels:
            return self.label(contender)
        name, _, setting = contender.partition(".")
        method = "the given order" if self._plain(name) == "As given" else self._plain(name)
        return method + f" with {setting}" * bool(setting) + self.marks(contender)
