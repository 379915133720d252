"""Stand-ins for the dagP executable, for graphs that are numbered topologically."""

_SCRIPT = """#!/bin/sh
[ "$1 $2 $3 $5 $7 $8 $9" = "g.dot 2 --ratio --seed --write_parts 1 --use_binary_input" ] || exit 9
n=$(grep -c '^[0-9]*;$' g.dot)
answer() {{ seq "$n" | awk -v n="$n" "{{print $1}}" >"g.dot.partsfile.part_2.seed_$seed.txt"; }}
seed=$6
{}
"""
_BEHAVIOURS = {
    "answers": "answer '($1 <= n / 2)'",
    "crashes": "kill -SEGV $$",
    "hangs": "exec sleep 600",
    "cyclic": "answer '($1 % 2)'",
    "empty": "answer 0",
    "lacks METIS": "echo 'dagP is not linked with MeTiS'; answer '($1 <= n / 2)'",
    "needs edges": "grep -q -- '->' g.dot && answer '($1 <= n / 2)'",
    "silent": "true",
}


def stand_in(folder, behaviour):
    path = folder / f"dagp that {behaviour}"
    path.write_text(_SCRIPT.format(_BEHAVIOURS[behaviour]))
    path.chmod(0o755)
    return path
