"""What all figures share: sizes, fonts, labels, colours, the legend and the files."""

import math
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from dirspec.study.analysis.names import BOUND, PUBLISHED_DAGP, Names
from dirspec.study.outputs import BLANK
from dirspec.study.study import Look
from dirspec.support.files import atomic

_WIDTHS = {"column": 3.3, "page": 6.5}  # inches, as in most journals
_PIXELS = 200  # of a PNG, for each inch
_MARKERS = "os^DvPX*<>pd"
# For the settings of a method, from the palettes of Okabe and Ito and of Paul Tol.
DISTINCT = "#e69f00", "#56b4e9", "#009e73", "#882255", "#0072b2", "#d55e00", "#999933", "#cc79a7"
# What a figure draws beside the methods, in colours that no method has.
_YARDSTICKS = {
    "reference": {"color": "#d62728", "marker": "x"},
    BOUND: {"color": "#ddd3b0", "marker": "s"},
    PUBLISHED_DAGP: {"color": "#8c8c8c", "marker": "D"},
}
_LETTER = 0.54  # the mean width of a character, in ems


def literal(text: str) -> str:
    """Shorten a name, and keep Matplotlib from reading it as mathematics."""
    short = text if len(text) <= 48 else f"{text[:30]}…{text[-17:]}"
    return " ".join(short.split()).replace("$", r"\$")


class Style:
    """The look of a study's figures. Lengths are in ems, so that they follow the font's size."""

    def __init__(self, look: Look, names: Names) -> None:
        self.names = names
        size = look.font_size
        self.inches_per_em = size / 72
        inches = _WIDTHS[look.width] if isinstance(look.width, str) else look.width
        self.width = inches / self.inches_per_em
        self.settings_seen: list[str] = []  # in this figure
        small = ("xtick.labelsize", "ytick.labelsize", "legend.fontsize")
        usual = ("font.size", "axes.labelsize", "axes.titlesize", "figure.labelsize")
        sizes = dict.fromkeys(small, 0.9 * size) | dict.fromkeys((*usual, "figure.titlesize"), size)
        others = {"grid.color": "0.92", "pdf.fonttype": 42, "lines.linewidth": 1}
        pads = {"xtick.major.pad": 0, "ytick.major.pad": 0, "axes.titlepad": 4}
        sns.set_theme("paper", "whitegrid", font=look.font, rc=sizes | others | pads)

    def figure(self, height: float) -> Figure:
        size = self.width * self.inches_per_em, height * self.inches_per_em
        return Figure(size, layout="constrained")

    def shape(self, count: int, least_width: float, margin: float = 0) -> tuple[int, int]:
        """The rows and columns for so many panels, beside a margin for the labels."""
        rows = math.ceil(count / max(int((self.width - margin) // least_width), 1))
        return rows, math.ceil(count / rows)

    def panels(
        self,
        count: int,
        size: tuple[float, float],
        legend: Iterable[str] = (),
        margin: float = 0,
        **sharing: Any,
    ) -> tuple[Figure, list[Any]]:
        """A figure with a legend, and with panels of at least this width and height."""
        rows, columns = self.shape(count, size[0], margin)
        legend = list(legend)
        figure = self.figure(rows * size[1] + 2 + self.legend_height(legend))
        axes = list(figure.subplots(rows, columns, squeeze=False, **sharing).flat)
        for unused in range(count, len(axes)):
            axes[unused].set_visible(False)
            axes[unused - columns].tick_params(labelbottom=True)  # it now ends its column
        self.legend(figure, legend)
        return figure, axes[:count]

    def margin_for(self, labels: Iterable[str]) -> float:
        return _LETTER * max(map(len, labels), default=0)

    def wrapped(self, text: str, width: float | None = None) -> str:
        return textwrap.fill(text, max(int((width or self.width - 2) / _LETTER), 8))

    def label(self, name: str) -> str:
        return literal(self.names.label(name))

    def look(self, name: str) -> dict[str, Any]:
        """A method's colour, and a marker that tells it apart in greyscale."""
        if name in _YARDSTICKS:
            return _YARDSTICKS[name]
        variant = self.names.variants[name]
        method = variant.method.name
        known = self.names.known
        place = [peer for peer in known if known[peer].task is known[method].task].index(method)
        colour = known[method].colour
        if variant.setting:  # a setting has another colour and marker than its method
            if name not in self.settings_seen:
                self.settings_seen.append(name)
            number = self.settings_seen.index(name)
            place += number + 1
            colour = DISTINCT[number % len(DISTINCT)]
        return {"color": colour, "marker": _MARKERS[place % len(_MARKERS)]}

    def _legend_shape(self, names: list[str]) -> tuple[int, int]:
        return self.shape(len(names), 0.9 * self.margin_for(map(self.label, names)) + 3.2)

    def legend_height(self, names: list[str]) -> float:
        return 1 + 1.4 * self._legend_shape(names)[0] if names else 0

    def legend(self, figure: Figure, names: list[str]) -> None:
        if lines := [Line2D([], [], label=self.label(c), ms=4, **self.look(c)) for c in names]:
            spacing = {"columnspacing": 1, "handlelength": 1.6, "handletextpad": 0.5}
            columns = self._legend_shape(names)[1]
            figure.legend(
                handles=lines, loc="outside upper center", ncols=columns, frameon=False, **spacing
            )

    def save(self, figure: Figure | None, paths: list[str], request: str = "") -> None:
        """Write the figure in the form that each suffix names. Without one, a line says so.

        A PNG file names the `request` that it answers, and is written last.
        """
        comment = request if figure else f"{request} {BLANK}"
        if figure is None:
            figure = self.figure(4)
            figure.text(0.5, 0.5, BLANK, ha="center", va="center")
        for path in sorted(paths):
            with atomic(path) as draft:
                if Path(path).suffix == ".pdf":
                    figure.savefig(draft, dpi=300, metadata={"CreationDate": None})
                else:
                    figure.savefig(draft, dpi=_PIXELS, metadata={"Comment": comment})
