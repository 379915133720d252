"""The 23 kernels, with the names that PolyBench gives their arrays.

In each, `c` stands for any constant: a literal, the zero that starts a sum, alpha or beta. A
running difference has the same graph as a running sum, so `sum` stands for both.
"""

from collections.abc import Callable, Iterator
from itertools import combinations_with_replacement, product

from dirspec.datasets.polybench.tracing import Array, Trace, Value
from dirspec.graph.digraph import Graph

Indices = Iterator[tuple[int, ...]]


def _arrays(c: Value, count: int) -> list[Array]:
    return [Array(c.trace) for _ in range(count)]


def _grid(*sizes: int) -> Indices:
    return product(*map(range, sizes))


def _interior(size: int, dimensions: int) -> Indices:
    return product(range(1, size - 1), repeat=dimensions)


def _multiply(c: Value, X: Array, Y: Array, rows: int, columns: int, depth: int) -> Array:
    Z = Array(c.trace)
    for i, j in _grid(rows, columns):
        Z[i, j] = sum((X[i, k] * Y[k, j] for k in range(depth)), c)
    return Z


def two_mm(c: Value, P: int, Q: int, R: int, S: int) -> None:
    A, B, C, D, tmp = _arrays(c, 5)
    for i, j in _grid(P, Q):
        tmp[i, j] = sum((c * A[i, k] * B[k, j] for k in range(R)), c)
    for i, j in _grid(P, S):
        D[i, j] = sum((tmp[i, k] * C[k, j] for k in range(Q)), D[i, j] * c)


def three_mm(c: Value, P: int, Q: int, R: int, S: int, T: int) -> None:
    A, B, C, D = _arrays(c, 4)
    E = _multiply(c, A, B, P, Q, R)
    F = _multiply(c, C, D, Q, S, T)
    _multiply(c, E, F, P, S, Q)


def adi(c: Value, T: int, N: int) -> None:
    u, v, p, q = _arrays(c, 4)

    def sweep(old: Array, new: Array, a: Value, b: Value, d: Value, by_column: bool) -> None:
        def at(i: int, j: int) -> tuple[int, int]:
            return (j, i) if by_column else (i, j)

        for i in range(1, N - 1):
            new[at(i, 0)] = new[at(i, N - 1)] = p[i, 0] = q[i, 0] = c
            for j in range(1, N - 1):
                p[i, j] = -a / (a * p[i, j - 1] + b)
                x = -d * old[at(i - 1, j)] + (c + c * d) * old[at(i, j)] - d * old[at(i + 1, j)]
                q[i, j] = (x - a * q[i, j - 1]) / (a * p[i, j - 1] + b)
            for j in range(N - 2, 0, -1):
                new[at(i, j)] = p[i, j] * new[at(i, j + 1)] + q[i, j]

    dx = c / c
    dy = c / c
    dt = c / c
    mul1 = c * dt / (dx * dx)
    mul2 = c * dt / (dy * dy)
    a = -mul1 / c
    b = c + mul1
    d = -mul2 / c
    e = c + mul2
    for _ in range(T):
        sweep(u, v, a, b, d, by_column=True)
        sweep(v, u, d, e, a, by_column=False)


def atax(c: Value, M: int, N: int) -> None:
    A, x = _arrays(c, 2)
    y = [c] * N
    for i in range(M):
        tmp = sum((A[i, j] * x[j] for j in range(N)), c)
        y = [y[j] + A[i, j] * tmp for j in range(N)]


def covariance(c: Value, M: int, N: int) -> None:
    data, cov = _arrays(c, 2)
    mean = [sum((data[i, j] for i in range(N)), c) / c for j in range(M)]
    for i, j in _grid(N, M):
        data[i, j] -= mean[j]
    for i, j in combinations_with_replacement(range(M), 2):
        cov[i, j] = sum((data[k, i] * data[k, j] for k in range(N)), c) / (c - c)


def doitgen(c: Value, P: int, Q: int, R: int) -> None:
    A, C4, out = _arrays(c, 3)
    for r, q, p in _grid(P, Q, R):
        out[r, q, p] = sum((A[r, q, s] * C4[s, p] for s in range(R)), c)


def durbin(c: Value, N: int) -> None:
    r = Array(c.trace)
    y = [-r[0]]
    beta = c
    alpha = -r[0]
    for k in range(1, N):
        beta = (c - alpha * alpha) * beta
        total = sum((r[k - i - 1] * y[i] for i in range(k)), c)
        alpha = -(r[k] + total) / beta
        y = [y[i] + alpha * y[k - i - 1] for i in range(k)] + [alpha]


def fdtd_2d(c: Value, T: int, X: int, Y: int) -> None:
    ex, ey, hz, fict = _arrays(c, 4)
    for t in range(T):
        for j in range(Y):
            ey[0, j] = fict[t]
        for i, j in product(range(1, X), range(Y)):
            ey[i, j] -= c * (hz[i, j] - hz[i - 1, j])
        for i, j in product(range(X), range(1, Y)):
            ex[i, j] -= c * (hz[i, j] - hz[i, j - 1])
        for i, j in _grid(X - 1, Y - 1):
            hz[i, j] -= c * (ex[i, j + 1] - ex[i, j] + ey[i + 1, j] - ey[i, j])


def gemm(c: Value, P: int, Q: int, R: int) -> None:
    A, B, C = _arrays(c, 3)
    for i in range(P):
        for j in range(Q):
            C[i, j] *= c
        for k, j in _grid(R, Q):
            C[i, j] += c * A[i, k] * B[k, j]


def gemver(c: Value, N: int) -> None:
    A, u1, v1, u2, v2, w, x, y, z = _arrays(c, 9)
    for i, j in _grid(N, N):
        A[i, j] = A[i, j] + u1[i] * v1[j] + u2[i] * v2[j]
    for i, j in _grid(N, N):
        x[i] += c * A[j, i] * y[j]
    for i in range(N):
        x[i] += z[i]
    for i, j in _grid(N, N):
        w[i] += c * A[i, j] * x[j]


def gesummv(c: Value, N: int) -> None:
    A, B, x, y = _arrays(c, 4)
    for i in range(N):
        tmp = y[i] = c
        for j in range(N):
            tmp = A[i, j] * x[j] + tmp
            y[i] = B[i, j] * x[j] + y[i]
        y[i] = c * tmp + c * y[i]


def heat_3d(c: Value, T: int, N: int) -> None:
    A, B = _arrays(c, 2)
    for _ in range(2 * T):
        for i, j, k in _interior(N, 3):
            B[i, j, k] = (
                c * (A[i + 1, j, k] - c * A[i, j, k] + A[i - 1, j, k])
                + c * (A[i, j + 1, k] - c * A[i, j, k] + A[i, j - 1, k])
                + c * (A[i, j, k + 1] - c * A[i, j, k] + A[i, j, k - 1])
                + A[i, j, k]
            )
        A, B = B, A


def jacobi_1d(c: Value, T: int, N: int) -> None:
    A, B = _arrays(c, 2)
    for _ in range(2 * T):
        for i in range(1, N - 1):
            B[i] = c * (A[i - 1] + A[i] + A[i + 1])
        A, B = B, A


def jacobi_2d(c: Value, T: int, N: int) -> None:
    A, B = _arrays(c, 2)
    for _ in range(2 * T):
        for i, j in _interior(N, 2):
            B[i, j] = c * (A[i, j] + A[i, j - 1] + A[i, j + 1] + A[i + 1, j] + A[i - 1, j])
        A, B = B, A


def lu(c: Value, N: int) -> Array:
    A = Array(c.trace)
    for i, j in _grid(N, N):
        w = sum((A[i, k] * A[k, j] for k in range(min(i, j))), A[i, j])
        A[i, j] = w / A[j, j] if j < i else w
    return A


def ludcmp(c: Value, N: int) -> None:
    A = lu(c, N)
    b, x, y = _arrays(c, 3)
    for i in range(N):
        y[i] = sum((A[i, j] * y[j] for j in range(i)), b[i])
    for i in reversed(range(N)):
        x[i] = sum((A[i, j] * x[j] for j in range(i + 1, N)), y[i]) / A[i, i]


def mvt(c: Value, N: int) -> None:
    A, x1, x2, y1, y2 = _arrays(c, 5)
    for i, j in _grid(N, N):
        x1[i] += A[i, j] * y1[j]
    for i, j in _grid(N, N):
        x2[i] += A[j, i] * y2[j]


def seidel_2d(c: Value, T: int, N: int) -> None:
    A = Array(c.trace)
    for _ in range(T):
        for i, j in _interior(N, 2):
            around = (A[i + x - 1, j + y - 1] for x, y in _grid(3, 3))
            first = next(around)
            A[i, j] = sum(around, first) / c


def symm(c: Value, M: int, N: int) -> None:
    A, B, C = _arrays(c, 3)
    for i, j in _grid(M, N):
        tmp = c
        for k in range(i):
            C[k, j] += c * B[i, j] * A[i, k]
            tmp += B[k, j] * A[i, k]
        C[i, j] = c * C[i, j] + c * B[i, j] * A[i, i] + c * tmp


def syr2k(c: Value, M: int, N: int) -> None:
    """The published graph updates all of C, where PolyBench 4.2 updates its lower triangle."""
    A, B, C = _arrays(c, 3)
    for i, j in _grid(N, N):
        C[i, j] *= c
    for i, k, j in _grid(N, M, N):
        C[i, j] += A[j, k] * c * B[i, k] + B[j, k] * c * A[i, k]


def syrk(c: Value, M: int, N: int) -> None:
    A, C = _arrays(c, 2)
    for i in range(N):
        for j in range(i + 1):
            C[i, j] *= c
        for k, j in _grid(M, i + 1):
            C[i, j] += c * A[i, k] * A[j, k]


def trisolv(c: Value, N: int) -> None:
    L, b, x = _arrays(c, 3)
    for i in range(N):
        x[i] = sum((L[i, j] * x[j] for j in range(i)), b[i]) / L[i, i]


def trmm(c: Value, M: int, N: int) -> None:
    A, B = _arrays(c, 2)
    for i, j in _grid(M, N):
        B[i, j] = c * sum((A[k, i] * B[k, j] for k in range(i + 1, M)), B[i, j])


# Each kernel, with the sizes of its published graph.
KERNELS: dict[str, tuple[Callable[..., object], tuple[int, ...]]] = {
    "2mm": (two_mm, (10, 20, 30, 40)),
    "3mm": (three_mm, (10, 20, 30, 40, 50)),
    "adi": (adi, (20, 30)),
    "atax": (atax, (210, 230)),
    "covariance": (covariance, (50, 70)),
    "doitgen": (doitgen, (10, 15, 20)),
    "durbin": (durbin, (250,)),
    "fdtd-2d": (fdtd_2d, (20, 30, 40)),
    "gemm": (gemm, (60, 70, 80)),
    "gemver": (gemver, (120,)),
    "gesummv": (gesummv, (250,)),
    "heat-3d": (heat_3d, (20, 10)),
    "jacobi-1d": (jacobi_1d, (100, 400)),
    "jacobi-2d": (jacobi_2d, (20, 30)),
    "lu": (lu, (80,)),
    "ludcmp": (ludcmp, (80,)),
    "mvt": (mvt, (200,)),
    "seidel-2d": (seidel_2d, (20, 40)),
    "symm": (symm, (40, 60)),
    "syr2k": (syr2k, (20, 30)),
    "syrk": (syrk, (60, 80)),
    "trisolv": (trisolv, (400,)),
    "trmm": (trmm, (60, 80)),
}


def kernel_graph(name: str) -> Graph:
    """The DAG of one of the `KERNELS`."""
    kernel, sizes = KERNELS[name]
    trace = Trace()
    kernel(Value(trace, None), *sizes)
    return trace.graph()
