"""Intervals of doubles, many times faster than mpmath's. Each result is widened by one place."""
from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import inf, nextafter

from mpmath import iv

from .formulas import Node, Program, enclosure_of, walk
from .intervals import lower, upper

Pair = tuple[float, float]


class Undefined(Exception):
    """A formula may have no value on the box, or a value is too large."""


def outwards(lo: Fraction, hi: Fraction) -> Pair:
    a, b = float(lo), float(hi)
    return a if a <= lo else nextafter(a, -inf), b if b >= hi else nextafter(b, inf)


def add(a: Pair, b: Pair) -> Pair:
    lo, hi = a[0] + b[0], a[1] + b[1]  # a sum that rounds to 0 is 0
    return lo and nextafter(lo, -inf), hi and nextafter(hi, inf)


def subtract(a: Pair, b: Pair) -> Pair:
    lo, hi = a[0] - b[1], a[1] - b[0]
    return lo and nextafter(lo, -inf), hi and nextafter(hi, inf)


def multiply(a: Pair, b: Pair) -> Pair:
    (p, q), (r, s) = a, b
    if p < 0 < q and r < 0 < s:
        lo, hi = min(p * s, q * r), max(p * r, q * s)
    elif p == q == 0 or r == s == 0:
        return 0.0, 0.0
    else:
        lo, _, _, hi = sorted((p * r, p * s, q * r, q * s))
    if not -1e100 < lo <= hi < 1e100:
        raise Undefined
    return (0.0 if lo == 0 and (p >= 0 <= r or q <= 0 >= s) else nextafter(lo, -inf),
            0.0 if hi == 0 and (p >= 0 >= s or q <= 0 <= r) else nextafter(hi, inf))


def divide(a: Pair, b: Pair) -> Pair:
    if not (b[0] > 1e-100 or b[1] < -1e-100):
        raise Undefined
    return multiply(a, (nextafter(1 / b[1], -inf), nextafter(1 / b[0], inf)))


def absolute(a: Pair) -> Pair:
    return max(a[0], -a[1], 0.0), max(-a[0], a[1])


def kink(switch: Pair, a: Pair, b: Pair) -> Pair:
    return a if switch[0] >= 0 else b if switch[1] <= 0 else (min(a[0], b[0]), max(a[1], b[1]))


def guard(switch: Pair, a: Pair) -> Pair:
    if not switch[0] > 0:
        raise Undefined
    return a


def harmonic(a: Pair, b: Pair) -> Pair:
    """It rises with both its arguments. At a corner it is twice the smaller times a share."""
    def corner(x: float, y: float) -> Pair:
        if not (x > 0 < y or x < 0 > y):
            return 0.0, 0.0
        x, y = sorted((x, y), key=abs)
        return multiply((2 * x, 2 * x), share((y, y), (x, x)))
    return corner(a[0], b[0])[0], corner(a[1], b[1])[1]


def share(a: Pair, b: Pair) -> Pair:
    """|a|/(|a| + |b|), which stands for all of [0, 1] at the origin."""
    (p, q), (r, s) = absolute(a), absolute(b)
    return (p and max(0.0, nextafter(p / nextafter(p + s, inf), -inf)),
            min(1.0, nextafter(q / max(r, nextafter(q + r, -inf)), inf)) if r else 1.0)


def operation(node: Node) -> Callable[..., Pair]:
    def through_mpmath(*args: Pair) -> Pair:
        ends = enclosure_of(node)(*(iv.mpf(a)._mpi_ for a in args), iv.prec)
        if ends is None or not abs(value := iv.make_mpf(ends)).b < 1e100:
            raise Undefined
        return outwards(lower(value), upper(value))
    if node.op == "power" and node.data == 2:
        return lambda a: multiply(absolute(a), absolute(a))
    return OPERATIONS.get(node.op, through_mpmath)


OPERATIONS: dict[str, Callable[..., Pair]] = {
    "+": add, "-": subtract, "*": multiply, "/": divide, "abs": absolute, "kink": kink,
    "min": lambda a, b: (min(a[0], b[0]), min(a[1], b[1])), "guard": guard, "join": kink,
    "max": lambda a, b: (max(a[0], b[0]), max(a[1], b[1])), "harmonic": harmonic, "share": share}


class FastProgram:
    """Like Program, but it raises Undefined. It takes no `if`."""

    def __init__(self, inputs: Sequence[Node], outputs: Sequence[Node]) -> None:
        live = [n for n in walk(outputs) if n.varies and n not in inputs]
        fixed = list({a: None for n in live for a in n.args if not a.varies}
                     | {n: None for n in outputs if not n.varies})
        slot = {n: i for i, n in enumerate([*fixed, *inputs, *live])}
        self.constants = [outwards(lower(x), upper(x)) for x in Program([], fixed)([])]
        self.steps = [(operation(n), [slot[a] for a in n.args]) for n in live]
        self.outputs = [slot[n] for n in outputs]

    def __call__(self, box: list[Pair]) -> list[Pair]:
        values = self.constants + box
        for enclose, slots in self.steps:
            values.append(enclose(values[slots[0]], values[slots[1]]) if len(slots) == 2
                          else enclose(*[values[i] for i in slots]))
        return [values[i] for i in self.outputs]
