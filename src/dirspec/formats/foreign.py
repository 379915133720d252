"""Formats that we know and do not read. Each is refused by its name, with the way out."""

import re

from dirspec.support.errors import InputError

_AS_EDGES = "write one edge on each line, as 'source,target'"
_IN_PYTHON = "load it in Python and pass the object"
_LITERAL = r"""('[^']*'|"[^"]*"|\d+)"""
_BRANCH = r"[│├└╙╟]|[+`\\]-{1,3} (?!-)|\|-{2,3} (?![-|])"
_BINARY = {
    rb"\xd0\xcf\x11\xe0": "an old or encrypted spreadsheet; save it as xlsx or CSV",
    rb"MATLAB 7\.3": "a MATLAB 7.3 file, which is HDF5; save it with -v7",
    rb"\x89HDF": f"an HDF5 file; {_IN_PYTHON}",
    # Five integers, in either byte order: type, rows, columns, imaginary part, length of the name.
    rb"(.[\0-\x01]\0\0.{8}[\0\x01]\0{3}[\x02-\x40]\0{3}|\0\0[\x03\x04].{9}\0{3}[\0\x01]\0{3}[\x02-\x40])"
    rb"[A-Za-z]\w*\0": "a MATLAB file of version 4; save it with -v7",
    rb"ARROW1\0": f"an Arrow or Feather table; write it as Parquet, or {_IN_PYTHON}",
    rb"\x80[\x02-\x05]": f"a pickle, which could run code; if you trust it, {_IN_PYTHON}",
    rb"SQLite format 3\0": "an SQLite database; export its table of edges as CSV",
    rb"7z\xbc\xaf|Rar!\x1a": "a 7z or RAR archive; unpack it",
    rb"%PDF-|\x89PNG|\xff\xd8\xff": "a picture or a PDF; export the graph that it was drawn from",
}
_TEXT = {
    r"version https://git-lfs\.": "a Git LFS pointer, not the file itself; run git lfs pull",
    r"(?:```mermaid\s+)?(?:(?:sequence|state|class|er)Diagram(?:-v2)?|gantt|gitGraph|mindmap)\n": (
        "a Mermaid diagram that is no flowchart; draw it as one"
    ),
    r"\*{20,}\n(?s:.{0,5000}?)PRECEDENCE RELATIONS": (
        "a project of PSPLIB; write its precedence relations under the header 'task,successors'"
    ),
    r"@start(?:uml|dot)": "a PlantUML diagram; keep only its lines 'a -> b'",
    r"<(?:!doctype html|html|table|svg)[\s>]": "a web page or a picture; fetch the file itself",
    r">>(?:di|sparse|graph)\w*6<<|LEDA\.GRAPH": f"graph6 or LEDA; with NetworkX, {_IN_PYTHON}",
    r"\\(?:begin\{|documentclass)": f"LaTeX; {_AS_EDGES}",
    rf"(?:.*\n){{0,12}}?(?:\[INFO\])?[ |]*(?:{_BRANCH})": f"a drawing of a tree; {_AS_EDGES}",
    r"""(?:(?://|#)[^\n]*+\s*+|/\*(?s:.*?)\*/\s*+)++(?:\{\s*"|\[\s*["\[{])""": (
        "JSON with a comment, which JSON does not allow; remove it"
    ),
    r"---\n|%YAML": f"YAML; {_IN_PYTHON}",
    rf"""\{{\s*(?:'|\d+:)|\[?\(\s*{_LITERAL}, *{_LITERAL}[^()\n]*\)(?:[,\]]|\n|$)""": (
        f"what Python prints; pass the object itself, or {_AS_EDGES}"
    ),
}
_RULE = re.compile(r"[^\s,;:{][^,;:{\t]*::?(?:[ \t]|$)")
_REQUIREMENT = re.compile(r"[A-Za-z][\w.-]*(\[[\w, -]*\])? *([=!~<>]=|[<>](?= ?\d+\.)) *\d")
_TOP = 200  # lines that are looked at


def refuse_foreign_data(data: bytes) -> None:
    for magic, what in _BINARY.items():
        if re.match(magic, data[:100], re.DOTALL):
            raise InputError(f"this is {what}")


def _is_makefile(lines: list[str]) -> bool:
    starts = [line for line in lines if line[:1].strip() and not line.startswith("#")]
    rules = [line for line in starts if _RULE.match(line) and not re.search(r"\t|->", line)]
    lists = all(re.search(r":\s*\[|^[^,]*$", line) for line in rules)
    return lists and 2 * len(rules) > len(starts) and (len(rules) > 1 or len(starts) == 1)


def _is_requirement(line: str) -> bool:
    """Whether a line is one package with its versions. A second name would make it an edge."""
    found = _REQUIREMENT.match(line)
    return bool(found and not re.search(r"[\s,][A-Za-z]", re.split("[;#]", line[found.end() :])[0]))


def _is_tgf(lines: list[str]) -> bool:
    """Whether this is the Trivial Graph Format: numbered vertices, a line '#', and then edges."""
    rows = [line.split() for line in lines if line.strip()]
    if ["#"] not in rows:
        return False
    nodes, edges = rows[: rows.index(["#"])], rows[rows.index(["#"]) + 1 :]
    ids = {row[0] for row in nodes}
    labelled = not any(ids.intersection(row[1:2]) for row in nodes if row[1:2] != row[:1])
    return (
        len(ids) == len(nodes) > 0 < len(edges) and labelled and all(ids >= {*r[:2]} for r in edges)
    )


def _is_lgl(lines: list[str], suffix: str) -> bool:
    """Whether this is the format LGL, with a line '# vertex' before each list of neighbours."""
    rows = [line.split() for line in lines if line.strip()]
    heads = [row[1:] for row in rows if row[0] == "#"]
    shaped = bool(rows) and rows[0][0] == "#" and all(len(row) <= 2 for row in rows) and all(heads)
    later = {head[0] for head in heads[1:]} if shaped else set()
    return shaped and (suffix == "lgl" or any(row[0] in later for row in rows))


def refuse_foreign_text(text: str, suffix: str) -> None:
    top = text[:100_000].lstrip()
    for opening, what in _TEXT.items():
        if re.match(opening, top, re.IGNORECASE):
            raise InputError(f"this is {what}")
    lines = top.split("\n")[:_TOP]
    filled = [line for line in lines if line.strip() and not line.lstrip().startswith(("#", "-"))]
    if 2 * sum(map(_is_requirement, filled)) > len(filled):
        raise InputError("this is a list of requirements, which has versions and no edges")
    if _is_makefile(lines):
        raise InputError(
            "this is a Makefile's dependencies or YAML, 'target: prerequisites'; write a table "
            "with the header 'task,depends_on', or pass Python a dict of predecessors"
        )
    if "\n#" in text and re.search(r"\n# *\n", text) and _is_tgf(text.split("\n")):
        raise InputError("this is the Trivial Graph Format; keep only the lines after the '#'")
    if _is_lgl(lines, suffix):
        raise InputError(f"this is the Large Graph Layout format, LGL; {_AS_EDGES}")
