"""What people read in place of the name of a method or a metric."""

from collections.abc import Collection

from dirspec.methods import METHODS
from dirspec.study.experiments import variants_of
from dirspec.study.study import Study, Variant

# These follow the label of a method that has failed runs, or runs past the allowed imbalance.
FAILED = "†"
UNBALANCED = "‡"
PLANTED = "reference"  # the planted partition, which stands in a table beside the methods
BOUND = "lower bound"  # it stands in a legend beside the methods
PUBLISHED_DAGP = "dagP, as published"  # its best cuts of the PolyBench instances


def in_a_sentence(title: str) -> str:
    """A metric's title without its capital, or just its abbreviation if it has one."""
    return title.partition("(")[2].rstrip(")") or title[0].lower() + title[1:]


def listed(words: list[str]) -> str:
    """Join one or more words as a sentence does: "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


class Names:
    """The label of each name in the column `method`. Those in `failed` or `uneven` get a mark."""

    def __init__(
        self, study: Study | None, failed: Collection[str] = (), uneven: Collection[str] = ()
    ) -> None:
        """Collect the labels of a study's methods, or without a study those of dirspec's own."""
        self.known = study.known if study else METHODS
        self.variants = {name: Variant(method, {}) for name, method in self.known.items()}
        if study:
            self.variants |= variants_of(study)
        self.failed = failed
        self.uneven = uneven
        self.labels = study.labels if study else {}
        # In someone else's paper, "ours" is the method under test.
        own = [variant for variant in self.variants.values() if variant.method.entry]
        tests_own = study is not None and any(map(study.in_focus, own))
        self.ours = "(dirspec)" if tests_own else "(ours)"

    def _of_variant(self, variant: Variant) -> str:
        method = variant.method
        usual = method.label if method.entry else method.label.replace("(ours)", self.ours)
        label = self.labels.get(method.name, usual)
        setting = variant.objective or variant.setting_text.replace(",", ", ")
        return f"{label}, {setting}" if setting else label

    def marks(self, name: str) -> str:
        marks = FAILED if name in self.failed else ""
        if name in self.uneven:
            marks += UNBALANCED
        return f" {marks}" if marks else ""

    def label(self, name: str) -> str:
        if name in self.labels:
            return self.labels[name] + self.marks(name)
        if name in (PLANTED, BOUND):
            return name.capitalize()
        if name == PUBLISHED_DAGP:
            return name
        return self._of_variant(self.variants[name]) + self.marks(name)
