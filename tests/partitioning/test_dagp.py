import pytest

from dirspec import InputError, MethodError, partition, topological_order
from dirspec.datasets.generated import generate

from support.dagp import stand_in

PATH = generate("path", 8)


def test_either_label_may_come_first(tmp_path):
    executable = stand_in(tmp_path, "answers")
    assert partition(PATH, 4, "dagp", executable=executable).tolist() == [0, 0, 1, 1, 2, 2, 3, 3]
    assert topological_order(PATH, "dagp-rec", executable=executable).tolist() == list(range(8))


@pytest.mark.parametrize(
    ("behaviour", "message"),
    [
        ("crashes", "status -11"),
        ("hangs", "no answer"),
        ("cyclic", "cyclic"),
        ("empty", "non-empty"),
        ("silent", "no usable partition"),
    ],
)
def test_failures_are_named(tmp_path, behaviour, message):
    timeout = 0.3 if behaviour == "hangs" else 60
    with pytest.raises(MethodError, match=message):
        partition(PATH, method="dagp", executable=stand_in(tmp_path, behaviour), timeout=timeout)


@pytest.mark.parametrize("executable", [None, "no-such-program"])
def test_a_missing_executable_points_to_our_implementation(executable):
    with pytest.raises(InputError, match="multilevel-acyc"):
        partition(PATH, method="dagp", executable=executable)


def test_a_build_without_metis_is_refused(tmp_path):
    with pytest.raises(InputError, match="without METIS"):
        partition(PATH, method="dagp", executable=stand_in(tmp_path, "lacks METIS"))


def test_it_never_gets_a_part_without_edges(tmp_path):
    part = partition(generate("star", 16), 4, "dagp", executable=stand_in(tmp_path, "needs edges"))
    assert part.tolist() == sorted([0, 1, 2, 3] * 4)
