"""A table as LaTeX that fits the page of an `article`, and needs no package but booktabs.

Text wraps within its column. Columns that do not fit side by side go into a further block under the
first, and rows that do not fit a page go into a further float. The widths are estimates from above.
"""

import math
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from pylatexenc.latexencode import unicode_to_latex

from dirspec.study.present.grids import Cell, Grid

_LINE = 345  # the width of an article's text at 10 pt, in points
_PADDING = 6  # points between two columns
_LINES_ON_A_PAGE = 44  # of \footnotesize, with room for a caption
_LONGEST_WORD = 16  # characters, after which a word may be broken
_WIDEST_TEXT, _USUAL_TEXT = 190, 105  # points for a column of text: with room to spare, and without
_KEYS = "first", "second", "parts", "source"  # with the first column, they tell the rows apart
# Where a table has such columns, a heading over each run of rows stands for them.
_HEADINGS = {
    ("thesis", "verdict", "table", "first", "second"): "“{0}” {1}: {3} over {4}",
    ("table", "metric"): "{1} ({0})",
}
# What pdflatex can set without a further package. Other characters are given by their code point.
_SETTABLE = re.compile(r"[ -~À-ÏÑ-Ýß-ïñ-ýÿ-ăĆ-ďĒ-ėĚ-ĥĨ-ĭıŁ-ňŌ-ťŨ-űŴ-žα-ωΓΔΘΛΣΦΩ–—‘’“”†‡…−±°µ≤≥→]")
# The library leaves these as they are. The first two would end up as arguments of `\\`.
_OWN_ESCAPES = {"[": "{[}", "*": "{*}", "|": r"\textbar{}", '"': r"\texttt{\char34}", "`": r"\`{}"}


def _character(character: str) -> str:
    if not _SETTABLE.fullmatch(character):
        return f"U+{ord(character):04X}"
    return _OWN_ESCAPES.get(character) or str(unicode_to_latex(character))


def _pieces(word: str) -> list[str]:
    """A word as the pieces between which a line may break."""
    if len(word) <= _LONGEST_WORD and word.isascii():
        return [word]
    return re.findall(r"[ -~]{1,%d}[_/.,=-]|[ -~]{1,%d}|." % ((_LONGEST_WORD - 1,) * 2), word)  # noqa: UP031


def latex_text(text: str) -> str:
    words = (_pieces(word) for word in unicodedata.normalize("NFC", text).split())
    escaped = (r"\allowbreak{}".join("".join(map(_character, p)) for p in word) for word in words)
    return " ".join(escaped).replace(r" {\textdagger", r"~{\textdagger")


def _points(text: str) -> float:
    """The greatest width, in points, that a text can take in the tables' font."""

    def points(character: str) -> float:
        if _character(character).startswith("U+"):
            return 36
        widths = {3.0: " .,:;!'|ijl", 3.6: "()[]-frtsI", 7.5: "mw%#&@+=<>", 9.0: "MW—…"}
        listed = (width for width, characters in widths.items() if character in characters)
        return next(listed, 6.8 if character.isupper() else 4.5 if character.isdigit() else 4.8)

    return sum(map(points, text))


class _Column(NamedTuple):
    cells: list[Cell]  # the header first
    least: float  # points, below which something would stick out
    natural: float  # points, from which no cell wraps

    @classmethod
    def of(cls, cells: list[Cell]) -> "_Column":
        pieces = (p for cell in cells for word in cell.text.split() for p in _pieces(word))
        whole = [_points(cell.text) * (1.15 if cell.best else 1) for cell in cells[1:]]
        intervals = (0.75 * _points(cell.interval.replace(" to ", "-")) + 2 for cell in cells)
        least = max([*map(_points, pieces), *intervals, *(whole if cells[0].number else ())])
        least = max(least, _points(cells[0].text) / 4)  # a header of more lines is hard to read
        return cls(cells, least, max(least, *whole, 0))

    def width(self, most: float) -> float:
        return max(self.least, min(self.natural, most))


def _total(columns: list[_Column], most: float) -> float:
    return sum(column.width(most) + _PADDING for column in columns) - _PADDING


def _blocks(keys: list[_Column], others: list[_Column]) -> list[tuple[list[_Column], list[float]]]:
    """Blocks of columns, each of which begins with the keys, and the width of each column."""
    usual = _USUAL_TEXT if len(keys) < 2 else _USUAL_TEXT / 2
    groups: list[list[_Column]] = [[]]
    for column in others:
        if groups[-1] and _total([*keys, *groups[-1], column], usual) > _LINE:
            groups.append([])
        groups[-1].append(column)
    blocks = []
    for columns in ([*keys, *group] for group in groups):
        most = next((w for w in range(_WIDEST_TEXT, 0, -5) if _total(columns, w) <= _LINE), 0)
        widths = [column.width(most) for column in columns]
        squeeze = min(1, (_LINE - _PADDING * (len(columns) - 1)) / sum(widths))
        blocks.append((columns, [width * squeeze for width in widths]))
    return blocks


def _cell(cell: Cell) -> str:
    text = latex_text(cell.text)
    text = text.replace("-", "$-$") if cell.number and cell.text[:1] in "-0123456789" else text
    text = rf"\textbf{{{text}}}" if cell.best else text
    ends = "--".join(end.replace("-", "$-$") for end in cell.interval.split(" to "))
    if cell.interval:
        text += rf"\par{{\tiny {ends}}}"
    return (r"\raggedleft " if cell.number else r"\raggedright ") + text if text else ""


def _lines(columns: list[_Column], widths: list[float], row: int) -> int:
    """How many lines a row takes, where the header is row 0."""
    cells = zip((column.cells[row] for column in columns), widths, strict=True)
    return max(
        (1 if _points(c.text) <= width else math.ceil(1.15 * _points(c.text) / width))
        + bool(c.interval)
        for c, width in cells
    )


def _tabulars(
    columns: list[_Column], widths: list[float], headings: list[str]
) -> Iterator[tuple[str, int]]:
    """A block as tabulars of at most a page, each with the lines that it takes."""
    layout = "".join(f"p{{{math.floor(10 * width) / 10}pt}}" for width in widths)
    rows = [
        " & ".join(_cell(column.cells[row]) for column in columns) + r" \tabularnewline"
        for row in range(len(columns[0].cells))
    ]
    heights = [_lines(columns, widths, row) for row in range(len(rows))]
    row = 1
    span = math.floor(sum(widths) + _PADDING * (len(widths) - 1))
    while True:
        body = list[str]()
        height = heights[0] + 2
        while row < len(rows) and (not body or height + heights[row] <= _LINES_ON_A_PAGE):
            if headings and (not body or headings[row - 1] != headings[row - 2]):
                text = rf"\raggedright\itshape {latex_text(headings[row - 1])}"
                heading = rf"\multicolumn{{{len(widths)}}}{{@{{}}p{{{span}pt}}@{{}}}}{{{text}}}"
                body.append(rf"\addlinespace{heading} \tabularnewline")
                height += 1 + math.ceil(_points(headings[row - 1]) / span)
            body.append(rows[row])
            height = height + heights[row]
            row = row + 1
        top = [rf"\begin{{tabular}}{{@{{}}{layout}@{{}}}}", r"\toprule", rows[0], r"\midrule"]
        yield "\n".join([*top, *body, r"\bottomrule", r"\end{tabular}\par\medskip"]), height
        if row == len(rows):
            return


def _under_headings(grid: Grid) -> tuple[Grid, list[str]]:
    """The table without the columns that headings stand for, and each row's heading."""
    for names, pattern in _HEADINGS.items():
        if grid.rows and set(names) <= {cell.column for cell in grid.header}:
            texts = ({cell.column: cell.text for cell in row} for row in grid.rows)
            headings = [pattern.format(*map(text.get, names)) for text in texts]
            header, *rows = (
                [c for c in r if c.column not in names] for r in (grid.header, *grid.rows)
            )
            return Grid(header, rows), headings
    return grid, []


def as_latex(grid: Grid, title: str, caption: str, label: str) -> str:
    """One `table` with its caption and label; or several, where it is longer than a page."""
    grid, headings = _under_headings(grid)
    columns = [_Column.of(list(cells)) for cells in zip(grid.header, *grid.rows, strict=True)]
    is_key = [place == 0 or cell.column in _KEYS for place, cell in enumerate(grid.header)]
    keys = [column for column, key in zip(columns, is_key, strict=True) if key]
    others = [column for column, key in zip(columns, is_key, strict=True) if not key]
    pages: list[list[str]] = [[]]
    used = 0
    for block in _blocks(keys, others):
        for tabular, height in _tabulars(*block, headings):
            if pages[-1] and used + height > _LINES_ON_A_PAGE:
                pages = [*pages, []]
                used = 0
            pages[-1].append(tabular)
            used += height
    cells = [cell for row in grid.rows for cell in row]
    caption = f"{title}{'' if title.endswith('?') else '.'} {caption}"
    if "bold" not in caption and any(cell.best for cell in cells):
        caption += " The best value is bold, unless it ties."
    if any(c.interval for c in cells):
        caption += " Under a value is its 95% bootstrap interval."
    floats = []
    for number, tabulars in enumerate(pages):
        heading = rf"\caption[{{{latex_text(title)}}}]{{{latex_text(caption)}}}\label{{{label}}}"
        if number:
            heading = rf"\addtocounter{{table}}{{-1}}\caption[]{{{latex_text(title)} (continued)}}"
        setup = rf"\centering\footnotesize\setlength{{\tabcolsep}}{{{_PADDING / 2:g}pt}}\smallskip"
        floats.append(
            "\n".join([r"\begin{table}[!htbp]", heading, setup, *tabulars, r"\end{table}"])
        )
    # LaTeX can hold only so many floats that wait for their page.
    joint = "\n\\clearpage\n" if len(floats) > 2 else "\n"
    return "% Needs \\usepackage{booktabs}.\n" + joint.join(floats) + "\n"
