"""The arguments of each subcommand."""

import argparse
import csv
from collections.abc import Callable, Iterable

from dirspec import __version__
from dirspec.methods import METHODS, Task
from dirspec.options import OPTIONS, SEED, THREADS, objective_option

Parser = argparse.ArgumentParser
Group = argparse._ActionsContainer  # a parser, or a group of its arguments

_OF_THE_PAPER = "gamma", "beta", "p", "spectral_priority", "window", "executable", "timeout"

_EXAMPLES = """\
dirspec info pipeline.dot
dirspec info barth.tar.gz --dag denser --json
dirspec order pipeline.dot -o order.txt
dirspec order barth.mtx --dag feedback --objective bandwidth --plot band.png --matrix new.mtx
dirspec order imports.csv --dag feedback
dirspec order model.onnx --dim batch=1 --onnx reordered.onnx
dirspec order - --method spectral-dir-top < edges.csv
dirspec partition pipeline.dot --parts 4 --dot parts.dot
dirspec partition tasks.csv --sizes 0.5,0.3,0.2 --imbalance 0.1
dirspec partition edges.csv --vertices tasks.csv --parts 8 --imbalance least --objective volume
dirspec partition model.onnx --dim batch=1 --parameter-limit 50MB --objective volume --onnx stages
dirspec partition model.onnx --dim batch=1 --parts 4 --objective bottleneck --transfer-cost 50
dirspec partition pipeline.dot --method exact-acyc
dirspec score pipeline.dot --order order.txt
dirspec score pipeline.dot --partition parts.tsv --json
dirspec compare pipeline.dot
dirspec cycles imports.csv
dirspec study data/*.dot --dag feedback
dirspec forget mine --method gorder
dirspec methods
dirspec compile"""


def _numbers(text: str) -> list[float]:
    try:
        return [float(size) for size in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"'{text}' is not a list such as 40,60") from None


def _imbalance(text: str) -> float | str:
    try:
        return text if text == "least" else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"'{text}' is neither a number nor 'least'") from None


def _cells(text: str) -> list[str]:
    return next(csv.reader([text], skipinitialspace=True), [])


def _dimension(text: str) -> tuple[str, int]:
    name, _, value = text.rpartition("=")
    if not (name and value.isdecimal()):
        raise argparse.ArgumentTypeError(f"'{text}' is not a setting such as batch_size=1")
    return name, int(value)


def _input_arguments(parser: Parser) -> None:
    group = parser.add_argument_group("reading the graph")
    group.add_argument(
        "--dag",
        choices=["feedback", "components", "upper", "lower", "denser", "connected"],
        help="for a graph with cycles: drop the fewest edges, keep each strong component together, "
        "or keep a triangle of the matrix (connected: only its largest component)",
    )
    group.add_argument("--format", help="such as edgelist, matrix or tsort (default: by content)")
    weights = group.add_mutually_exclusive_group()
    text = "also use values that the file does not call weights, such as a matrix's"
    weights.add_argument("--weights", action="store_true", default=None, help=text)
    weights.add_argument("--weights-from", metavar="NAME", help="use this column or attribute")
    text = "ignore the file's weights, work and sizes"
    weights.add_argument("--no-weights", dest="weights", action="store_false", help=text)
    text = "the headers of a table's two ends"
    group.add_argument("--columns", type=_cells, metavar="SOURCE,TARGET", help=text)
    group.add_argument("--sheet", metavar="NAME", help="of a workbook that has several")
    group.add_argument("--labels", action="store_true", help="name the vertices by their labels")
    group.add_argument("--reverse", action="store_true", help="for arrows that mean 'depends on'")
    group.add_argument("--vertices", metavar="FILE", help="a table with name, work and size")
    text = "the column or attribute with the vertices' work, such as a duration"
    group.add_argument("--work", metavar="NAME", help=text)
    text = "the column or attribute with the sizes of the vertices' results"
    group.add_argument("--size", metavar="NAME", help=text)
    text = "the value of a symbolic dimension of an ONNX model; repeat it for each"
    group.add_argument("--dim", type=_dimension, action="append", metavar="NAME=VALUE", help=text)
    text = "take an ONNX model's sizes from one run of ONNX Runtime, on inputs of all ones"
    group.add_argument("--measure", action="store_true", help=text)
    text = "measure on this input, or on those of an .npz file; repeat it for each"
    group.add_argument("--sample", action="append", metavar="NAME=A,B,...", help=text)
    group.add_argument("--encoding", help="of text that is not Unicode or Windows-1252")


def _add_options(group: Group, names: Iterable[str], *tasks: Task) -> None:
    """Add a flag for each of these options that some method for the tasks has."""
    used = {name for method in METHODS.values() if method.task in tasks for name in method.options}
    for name in filter(used.__contains__, names):
        option = OPTIONS[name]
        if name == "objective" and len(tasks) < len(Task):
            option = objective_option(Task.ORDER in tasks)
        flag = "--dagp" if name == "executable" else f"--{name.replace('_', '-')}"
        if option.kind is bool:
            group.add_argument(flag, action="store_true", default=None, help=option.help)
        else:
            text = f"{option.help}: {option.allowed}"
            group.add_argument(flag, dest=name, type=option.kind, help=text)


def _run_arguments(group: Group, *tasks: Task) -> None:
    _add_options(group, (name for name in OPTIONS if name not in _OF_THE_PAPER), *tasks)
    group.add_argument("--seed", type=int, default=1, help=f"{SEED.help} (default: 1)")
    group.add_argument("--threads", type=int, help=THREADS.help)


def _paper_arguments(parser: Parser, *tasks: Task) -> None:
    _add_options(
        parser.add_argument_group("settings of the paper's methods"), _OF_THE_PAPER, *tasks
    )


def _balance_arguments(parser: Parser) -> None:
    shape = parser.add_mutually_exclusive_group()
    shape.add_argument("--parts", type=int, metavar="K", help="how many (default: 2)")
    shape.add_argument("--sizes", type=_numbers, metavar="A,B,...", help="counts, or shares of 1")
    text = "the share by which a part may exceed its target (default: 0.03 if possible), or least"
    parser.add_argument("--imbalance", type=_imbalance, metavar="E", help=text)


def _output_arguments(parser: Parser) -> Group:
    group = parser.add_argument_group("output")
    group.add_argument("-o", "--output", metavar="FILE", help="default: standard output")
    group.add_argument(
        "--json", action="store_true", help="write the result and its metrics as JSON"
    )
    group.add_argument(
        "--plot", metavar="FILE", help="the matrix, the memory or the jobs: PNG, PDF or SVG"
    )
    group.add_argument(
        "--matrix", metavar="FILE", help="the permuted matrix, with its values, as Matrix Market"
    )
    group.add_argument("--dot", metavar="FILE", help="the graph, with any parts, as Graphviz DOT")
    group.add_argument("-q", "--quiet", action="store_true", help="print no summary")
    return group


def _order(parser: Parser) -> None:
    _run_arguments(parser, Task.ORDER)
    parser.add_argument("--method", default="refined-top", help="default: refined-top")
    parser.add_argument("--start", metavar="FILE", help="an order for refined-top to improve")
    _output_arguments(parser).add_argument(
        "--onnx", metavar="FILE", help="the ONNX model in the new order"
    )
    _input_arguments(parser)
    _paper_arguments(parser, Task.ORDER)


def _partition(parser: Parser) -> None:
    _balance_arguments(parser)
    _run_arguments(parser, Task.BIPARTITION, Task.ACYCLIC)
    text = "default: refined-acyc; with --penalty or for an undirected graph, refined-dir"
    parser.add_argument("--method", help=text)
    parser.add_argument("--groups", metavar="FILE", help="a vertex and its group on each line")
    parser.add_argument("--pins", metavar="FILE", help="a vertex and its part on each line")
    _output_arguments(parser).add_argument(
        "--onnx", metavar="FOLDER", help="an ONNX model for each part"
    )
    _input_arguments(parser)
    _paper_arguments(parser, Task.BIPARTITION, Task.ACYCLIC)


def _study(parser: Parser) -> None:
    parser.add_argument("files", nargs="+", metavar="GRAPH", help="graph files")
    _input_arguments(parser)
    parser.add_argument("--name", default="mine", help="results go to results/NAME (default: mine)")
    parser.add_argument(
        "--methods", type=_cells, metavar="A,B,...", help="default: as for the paper"
    )
    parser.add_argument("--parts", type=_cells, metavar="K,L,...", help="also make so many parts")
    parser.add_argument("--memory", action="store_true", help="also order for the least memory")
    parser.add_argument("--cores", default="all", help="default: all")
    parser.add_argument("--verbose", action="store_true", help="show Snakemake's whole log")


def _forget(parser: Parser) -> None:
    parser.add_argument("study", metavar="STUDY", help="its name; it is in results/STUDY")
    parser.add_argument("--method", help="only the runs of this method, with all of its settings")
    parser.add_argument("--graph", help="only the runs on this graph")


def _json(parser: Parser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def _info(parser: Parser) -> None:
    _json(parser)
    _input_arguments(parser)


def _cycles(parser: Parser) -> None:
    text = "how long it searches for a lighter set: from 0 to 1000 (default: 1)"
    parser.add_argument("--effort", type=float, default=1.0, help=text)
    _info(parser)


def _score(parser: Parser) -> None:
    result = parser.add_mutually_exclusive_group(required=True)
    result.add_argument("--order", metavar="FILE", help="a vertex on each line")
    result.add_argument("--partition", metavar="FILE", help="a vertex, a tab and a part per line")
    parser.add_argument("--transfer-cost", type=float, help=OPTIONS["transfer_cost"].help)
    _info(parser)


def _compare(parser: Parser) -> None:
    _balance_arguments(parser)
    _run_arguments(parser, *Task)
    _info(parser)
    _paper_arguments(parser, *Task)


_COMMANDS: dict[str, tuple[str, Callable[[Parser], None]]] = {
    "info": ("describe a graph, and count what was dropped in reading it", _info),
    "order": ("write a topological order, one vertex on each line", _order),
    "partition": ("write a partition: a vertex, a tab and its part on each line", _partition),
    "score": ("verify an order or a partition, and print its metrics", _score),
    "compare": ("run every method that applies, and print their metrics", _compare),
    "cycles": ("show each strong component, a shortest cycle, and the edges to remove", _cycles),
    "compile": ("compile all methods ahead of their first use, as for a container", lambda _: None),
    "study": ("run every method on some graphs, and write the tables, figures and report", _study),
    "forget": ("make the next build of a study run a method or a graph again", _forget),
    "methods": ("list the methods and their options", _json),
}


def _epilog(command: str) -> str:
    lines = [line for line in _EXAMPLES.splitlines() if line.startswith(f"dirspec {command}")]
    return "\n  ".join(["examples:", *lines])


def build_parser() -> Parser:
    style = argparse.RawDescriptionHelpFormatter
    about = "Topological orders with locality, and acyclic partitions, of directed graphs."
    parser = Parser(prog="dirspec", description=about, epilog=_epilog(""), formatter_class=style)
    parser.add_argument("--version", action="version", version=f"dirspec {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (text, add_arguments) in _COMMANDS.items():
        command = commands.add_parser(
            name, help=text, description=text, epilog=_epilog(name), formatter_class=style
        )
        if name not in ("study", "forget", "methods", "compile"):
            command.usage = "%(prog)s GRAPH [options]"
            command.add_argument("graph", metavar="GRAPH", help="a file, or - for standard input")
        add_arguments(command)
    return parser
