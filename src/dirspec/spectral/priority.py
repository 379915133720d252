"""The priorities of Algorithms 2 and 3, which differ only in the edges from K and to M."""

import math

from dirspec.spectral.form import Part
from dirspec.support.arrays import Floats, Mask
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.compile.loops import wide

_RESOLUTION = 1e6  # entries of x that agree to six decimals count as tied


@helper
def fix_priorities(part: Part, in_s: Mask, x: Floats, by_vector: bool, key: Floats) -> None:
    """Fill `key` so that it sorts like (v in T, prio[v]), or like (−x_v, prio[v])."""
    for v in range(len(key)):
        key[v] = part.after[v] - part.before[v]
    for e in range(len(part.tail)):
        u, v = part.tail[e], part.head[e]
        # +w at the tail and −w at the head of an edge S → T; the opposite for T → S.
        signed = part.weight[e] * (wide(in_s[u]) - wide(in_s[v]))
        key[u] += signed
        key[v] -= signed
    spread = 1.0
    for v in range(len(key)):
        spread = max(spread, 2 * abs(key[v]) + 1)
    for v in range(len(key)):
        lead = math.floor(abs(x[v]) * _RESOLUTION) + 1 if by_vector else 1
        key[v] += spread * (-lead if in_s[v] else lead)


@helper
def swap_if_backward(in_s: Mask, x: Floats, surplus: Floats) -> bool:
    """The end of Algorithm 1: swap S and T, and turn x, if more weight runs from T to S."""
    forward = 0.0  # the weight S → T less the weight T → S
    for v in range(len(x)):
        forward += surplus[v] * in_s[v]
    if forward < 0:
        for v in range(len(x)):
            in_s[v] = not in_s[v]
            x[v] = -x[v]
    return forward < 0


@kernel
def orient_sides(in_s: Mask, x: Floats, surplus: Floats) -> None:
    """Swap the two sides if most cut edges run backward. Python calls this, and not the helper."""
    swap_if_backward(in_s, x, surplus)
