"""Which files a method depends on, and when they count as changed."""

import os

import pytest

from dirspec.study import user_files as checksums
from dirspec.study.planning.watched import watched_files
from dirspec.support import fingerprint

SCRIPT = "tools/t.sh"


@pytest.fixture(autouse=True)
def files(tmp_path, write):
    for folder in "tools", "pack":
        (tmp_path / folder).mkdir()
    write(SCRIPT, "#!/bin/sh\n").chmod(0o755)
    write("tools/t.py", "import os, helper")
    write("tools/helper.py", "def f():\n    from pack.inner import x")
    write("pack/__init__.py", "")
    write("pack/inner.py", "from . import leaf")
    for name in "pack/leaf.py", "pack/unused.py", "log":
        write(name, "")


@pytest.mark.parametrize(
    "command",
    [
        "cd tools && ./t.sh {graph} {output}",
        "(cd tools; sh t.sh) > {output}",
        "$PWD/tools/t.sh",
        '"$(pwd)"/tools/t.sh',
        "sh {script}",
        "cat {graph}|tools/t.sh>{output}",
        "T=tools; $T/t.sh 2>>log",
        "PATH=$PWD/tools:$PATH t.sh | tee log",
        "bash -c 'cd tools && ./t.sh'",
        "sh <tools/t.sh",
        "env X=1 sh --rcfile=tools/*.sh",
        "true\ntools/t.sh",
    ],
)
def test_the_script_of_each_form_of_command(command):
    assert watched_files({"command": command}, {"script": SCRIPT}) == [SCRIPT]


@pytest.mark.parametrize("entry", [{"function": "tools/t.py:f"}, {"command": "python tools/t.py"}])
def test_python_brings_the_users_own_imports(entry):
    package = [f"pack/{name}.py" for name in ("__init__", "inner", "leaf")]
    assert watched_files(entry, {}) == [*package, "tools/helper.py", "tools/t.py"]


def test_watch_takes_files_folders_and_patterns():
    found = watched_files({"command": "true", "watch": ["log", "tools", "pack/l*"]}, {})
    assert found == ["log", "pack/leaf.py", "tools/helper.py", "tools/t.py", SCRIPT]


def test_a_large_file_is_hashed_again_only_if_it_may_have_changed(write, monkeypatch):
    hashed, checksum = [], checksums.checksum
    monkeypatch.setattr(checksums, "checksum", lambda path: hashed.append(path) or checksum(path))
    monkeypatch.setattr(checksums, "_CLOCK_TICK", -1)
    for name in "ab":
        os.utime(write(name, name * 10**6), (5, 5))
    first = checksums.file_checksum("a")
    assert (checksums.file_checksum("a"), len(hashed)) == (first, 1)
    os.replace("b", "a")
    assert checksums.file_checksum("a") != first


@pytest.mark.parametrize(
    ("source", "same"),
    [
        ('"""Other words."""\ndef f(x):  # why\n    """More."""\n    return (x +\n 1)\n', True),
        ("def f(x):\n    return x + 1.0\n", False),
        ("def f(x):\n    return 1 + x\n", False),
        ("def f(x):\n    x + 1\n    return\n", False),
    ],
)
def test_only_what_code_does_is_in_its_hash(monkeypatch, source, same):
    sources = {"old": '"""Words."""\ndef f(x):\n    return x + 1\n', "new": source}
    monkeypatch.setattr(fingerprint, "_source", sources.get)
    meaning = fingerprint.meaning.__wrapped__
    assert (meaning("old") == meaning("new")) == same
