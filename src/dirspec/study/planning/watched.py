"""The user's files that a method, a metric or a graph depends on, as its entry tells."""

import glob
import os
import re
import shlex
import shutil
from collections.abc import Iterator, Mapping
from typing import Any

from dirspec.study.own_methods import Entry, fill
from dirspec.study.planning.functions import function_files, module_files, with_imports
from dirspec.study.user_files import short_path

_PUNCTUATION = "();<>|&\n`"
_VARIABLE = re.compile(r"\$\{(\w+)\}|\$(\w+)")
_ASSIGNMENT = re.compile(r"([A-Za-z_]\w*)=(.*)", re.DOTALL)
_WRITERS = "tee", "touch", "rm", "mkdir"  # the files that they name are no inputs
# These are found on the PATH, differ between a cluster's machines, and are not what is studied.
_ORDINARY = re.compile(
    r"(ba|da|z)?sh|python[\d.]*|perl|env|time|timeout|nice|cat|cp|mv|rm|mkdir|touch|tee|echo|printf"
    r"|test|\[|true|false|sleep|seq|g?awk|sed|grep|sort|cut|tr|head|tail|tac|xargs|gzip|zcat|wc"
)
_LAUNCHERS = "env", "time", "nice", "exec", "command", "if", "then", "else", "do", "!", "{"


def _words(command: str) -> list[str]:
    lexer = shlex.shlex(re.sub(r"\$\(pwd\)|`pwd`", "${PWD}", command), None, True, _PUNCTUATION)
    lexer.whitespace = " \t\r"
    lexer.whitespace_split = True
    lexer.commenters = ""
    try:
        return list(lexer)
    except ValueError:  # an open quote, within a word that only looked like a command
        return []


class _Shell:
    """Follows a command as bash would, far enough to tell which files it names."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self.values = values
        self.variables = {**os.environ, "PWD": os.getcwd()}
        self.folders = [os.getcwd()]  # each that it has changed to; a subshell may have left it

    def _expand(self, word: str) -> str:
        word = _VARIABLE.sub(lambda found: self.variables.get(found[1] or found[2], ""), word)
        return fill(os.path.expanduser(word), self.values)

    def _named(self, word: str) -> Iterator[str]:
        """The files in a word, which may be a pattern, `--flag=FILE` or a list."""
        for folder in self.folders:
            for name in filter(None, {word, *re.split("[=,:@]", word)}):
                matches = glob.glob(name, root_dir=folder) if "*" in name else [name]
                yield from filter(
                    os.path.isfile, (os.path.join(folder, match) for match in matches)
                )

    def _program(self, word: str) -> Iterator[str]:
        if "/" not in word and not _ORDINARY.fullmatch(word):
            yield from filter(None, [shutil.which(word, path=self.variables.get("PATH"))])

    def files(self, command: str) -> Iterator[str]:
        program = previous = ""
        for raw in _words(command):
            word = self._expand(raw)
            if raw and not raw.strip(_PUNCTUATION):
                program = program if set(raw) & set("<>") and "(" not in raw else ""
            elif ">" in previous or program in _WRITERS:
                pass
            elif program in ("cd", "pushd"):
                self.folders.append(os.path.normpath(os.path.join(self.folders[-1], word)))
                self.variables["PWD"] = self.folders[-1]
            elif previous == "-m":
                yield from module_files(f"{word}.__main__", self.folders)
            elif re.fullmatch(r"-\w*c", previous) and re.search(r"sh$", program):
                yield from self.files(raw)
            else:
                yield from self._named(word)
                if assigned := _ASSIGNMENT.fullmatch(word):
                    self.variables[assigned[1]] = assigned[2]
                elif not program and word not in _LAUNCHERS:
                    program = word
                    yield from self._program(word)
            previous = raw if raw.startswith("-") or not raw.strip(_PUNCTUATION) else ""


def command_files(command: str, values: Mapping[str, Any]) -> Iterator[str]:
    """Each file that a command reads or runs, with the imports of those that are Python."""
    for path in _Shell(values).files(command):
        yield from with_imports([path], os.path.dirname(path)) if path.endswith(".py") else [path]


def _listed(patterns: list[str]) -> Iterator[str]:
    """The files of `watch`: each entry is a file, a folder or a pattern."""
    for pattern in map(os.path.expanduser, patterns):
        for path in [pattern] if os.path.exists(pattern) else glob.glob(pattern, recursive=True):
            within = glob.glob(os.path.join(glob.escape(path), "**"), recursive=True)
            files = filter(os.path.isfile, [path, *within])
            yield from (file for file in files if "__pycache__" not in file)


def unmatched(patterns: list[str]) -> list[str]:
    return [pattern for pattern in patterns if not any(_listed([pattern]))]


def watched_files(entry: Entry, values: Mapping[str, Any]) -> list[str]:
    """List the files whose change reruns a config's entry. `values` fill its placeholders."""
    found = list(_listed(entry.get("watch", [])))
    if "results" in entry:
        found.append(entry["results"])
    elif "command" in entry:
        found += command_files(entry["command"], values)
    elif "function" in entry:
        texts = (value for value in values.values() if isinstance(value, str))
        found += [*function_files(entry["function"]), *filter(os.path.isfile, texts)]
    return sorted(set(map(short_path, found)))
