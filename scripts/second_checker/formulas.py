"""Expressions: their derivatives, their enclosures, and identities between them."""
from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache, partial, reduce
from itertools import product
from typing import Any

from mpmath import iv, libmp

from .intervals import (ENCLOSURES, EXACT, Ends, Interval, NotCovered, elementary, helper_bound,
                        point, require)


class Node:
    """An expression. Equal expressions are one object."""

    def __init__(self, op: str, args: tuple[Node, ...], data: Any) -> None:
        self.op, self.args, self.data = op, args, data
        self.varies: bool = op == "variable" or any(a.varies for a in args)

    def __add__(self, other: Node) -> Node:
        return other if self is ZERO else self if other is ZERO else make("+", self, other)

    def __sub__(self, other: Node) -> Node:
        return self if other is ZERO else make("-", self, other)

    def __mul__(self, other: Node) -> Node:
        return other if self is ONE else self if other is ONE else make("*", self, other)

    def __truediv__(self, other: Node) -> Node:
        return make("/", self, other)


intern = cache(Node)


def number(x: Fraction | int) -> Node:
    if max(abs(x.numerator), x.denominator).bit_length() > 2**16:
        raise NotCovered("a number of more than 65,536 bits")
    return intern("number", (), Fraction(x))


def variable(*name: object) -> Node:
    return intern("variable", (), name)


ZERO, ONE, TWO, MU = number(0), number(1), number(2), variable("parameter")


def make(op: str, *args: Node, data: Any = None) -> Node:
    """Folds rational constants. `if` tests args[0] > 0, or args[0] >= 0 if data is true."""
    if op == "if" and args[0].op == "number":
        return args[1] if args[0].data > 0 or data and args[0] is ZERO else args[2]
    if op == "^" and args[1].op == "number" and args[1].data.denominator <= 2:
        k = args[1].data.numerator
        require(abs(k) <= 2000, "an exponent is too large")
        base = make("sqrt", args[0]) if args[1].data.denominator == 2 else args[0]
        power = base if abs(k) == 1 else make("power", base, data=abs(k))
        return ONE / power if k < 0 else power
    if op == "power" and args[0].op == "number":
        return number(args[0].data**data)
    if op in EXACT and all(a.op == "number" for a in args) and (op != "/" or args[1].data):
        return number(EXACT[op](*(a.data for a in args)))
    return intern(op, args, data)


def walk(roots: Iterable[Node]) -> list[Node]:
    """Every subexpression once, after its arguments."""
    seen: dict[Node, None] = {}

    def visit(node: Node) -> None:
        if node not in seen:
            for argument in node.args:
                visit(argument)
            seen[node] = None
    for root in roots:
        visit(root)
    return list(seen)


def substitute(root: Node, variables: Sequence[Node], values: Sequence[Node]) -> Node:
    new = dict(zip(variables, values))
    for node in walk([root]):
        if node not in new:
            new[node] = make(node.op, *(new[a] for a in node.args), data=node.data)
    return new[root]


def times(a: Node, b: Node) -> Node:
    return ZERO if ZERO in (a, b) else a * b


def chain_rule(node: Node, d: list[Node]) -> Node:
    """The derivative of a node, given those of its arguments."""
    a, b, op = node.args[0], node.args[-1], node.op
    if op == "helper":
        name, taken, limits = node.data
        return sum((times(make(op, *node.args, data=(name, (*taken, k), limits)), rate)
                    for k, rate in enumerate(d)), ZERO)
    rules: dict[str, Callable[[], Node]] = {
        "+": lambda: d[0] + d[1], "-": lambda: d[0] - d[1],
        "*": lambda: times(d[0], b) + times(a, d[1]),
        "/": lambda: (d[0] - times(node, d[1])) / b,
        "power": lambda: times(number(node.data) * make("^", a, number(node.data - 1)), d[0]),
        "^": lambda: node * (times(d[1], make("log", a)) + times(b / a, d[0])),
        "sqrt": lambda: d[0] / (TWO * node), "exp": lambda: node * d[0], "log": lambda: d[0] / a,
        "sin": lambda: make("cos", a) * d[0], "cos": lambda: ZERO - make("sin", a) * d[0],
        "abs": lambda: make("kink", a, d[0], ZERO - d[0]),
        "max": lambda: make("kink", a - b, *d), "min": lambda: make("kink", b - a, *d),
        "if": lambda: make("if", a, d[1], d[2], data=node.data)}
    return rules[op]()


def derivative(root: Node, seeds: dict[Node, Node]) -> Node:
    """The forward derivative, in the direction that gives each variable its seed."""
    rates = dict(seeds)
    for node in walk([root]):
        if node not in rates:
            d = [rates[a] for a in node.args]
            rates[node] = ZERO if all(x is ZERO for x in d) else chain_rule(node, d)
    return rates[root]


def enclosure_of(node: Node) -> Callable[..., Ends]:
    if node.op == "number":
        ends = point(node.data)._mpi_
        return lambda _: ends
    if node.op == "power":
        return lambda a, prec: libmp.libmpi.mpi_pow_int(a, node.data, prec)
    if node.op == "^":
        return lambda a, b, prec: (log := elementary("log", a, prec)) and elementary(
            "exp", libmp.mpi_mul(b, log, prec), prec)
    if node.op == "helper":
        _, taken, (reach, *bounds) = node.data
        return partial(helper_bound, point(reach)._mpi_, point(bounds[len(taken)])._mpi_)
    return ENCLOSURES[node.op]


class Program:
    """Encloses the outputs on a box of inputs. Raises Invalid unless all are defined there."""

    def __init__(self, inputs: Sequence[Node], outputs: Sequence[Node]) -> None:
        nodes = [n for n in walk(outputs) if n not in inputs]
        slot = {n: i for i, n in enumerate([*inputs, *nodes])}
        self.steps = [(enclosure_of(n), [slot[a] for a in n.args], n.op == "if") for n in nodes]
        self.outputs = [slot[n] for n in outputs]

    def __call__(self, box: Iterable[Interval]) -> list[Interval]:
        values, prec = [x._mpi_ for x in box], iv.prec
        for enclose, slots, lazy in self.steps:
            args = [values[i] for i in slots]
            values.append(enclose(*args, prec) if lazy or None not in args else None)
        require(all(values[i] for i in self.outputs), "a formula may be undefined")
        return [iv.make_mpf(values[i]) for i in self.outputs]


Polynomial = frozenset[tuple[tuple[int, ...], Fraction]]  # terms: sorted atoms, coefficient
UNIT: Polynomial = frozenset([((), Fraction(1))])


def products(*terms: tuple[Fraction | int, Polynomial, Polynomial]) -> Polynomial:
    """The sum of c P Q over the terms (c, P, Q)."""
    total: dict[tuple[int, ...], Fraction] = defaultdict(Fraction)
    for c, p, q in terms:
        if len(p) * len(q) > 10**5:
            raise NotCovered("an identity with polynomials this long")
        for (m, a), (n, b) in product(p, q):
            total[tuple(sorted(m + n))] += c * a * b
    return frozenset(term for term in total.items() if term[1])


def require_zero(root: Node, claim: str) -> None:
    """Wherever a subexpression is defined, it equals its quotient P/Q, and Q is not zero."""
    forms: dict[Node, tuple[Polynomial, Polynomial]] = {}
    atoms: dict[tuple[Any, ...], int] = {}
    for node in walk([root]):
        args, op = [forms[a] for a in node.args], node.op
        (p, q), (r, s) = (args + [(UNIT, UNIT)] * 2)[:2]
        if op == "number":
            p = products((node.data, UNIT, UNIT))
        elif op in ("+", "-"):
            s, q, common = (UNIT, UNIT, q) if q == s else (s, q, products((1, q, s)))
            p, q = products((1, p, s), (1 if op == "+" else -1, r, q)), common
        elif op == "*" or op == "/" and r:
            r, s = (r, s) if op == "*" else (s, r)
            p, q = products((1, p, r)), products((1, q, s))
        elif op == "power":
            p, q = (reduce(lambda a, b: products((1, a, b)), [x] * node.data, UNIT) for x in (p, q))
        elif op == "if" and args[1] == args[2]:
            p, q = r, s
        elif not (op in ("min", "max") and args[0] == args[1] or op == "abs" and not p):
            atom = atoms.setdefault((op, node.data, *args), len(atoms))
            p, q = frozenset([((atom,), Fraction(1))]), UNIT
        scale = 1 / min(q)[1]
        forms[node] = products((scale, p, UNIT)), products((scale, q, UNIT)) if p else UNIT
    if forms[root][0]:
        require(any(key[0] != "variable" for key in atoms), f"{claim} is false")
        raise NotCovered(f"{claim} needs more than the algebra of fractions")
