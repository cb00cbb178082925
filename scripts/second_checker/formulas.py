"""Expressions: their derivatives and their enclosures."""
from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache, partial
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

    def branches(self) -> tuple[Node, Node, Node]:
        """Of a kink or an `if`: its switch, and its values where that is positive and negative."""
        a, b = self.args[0], self.args[-1]
        if self.op == "abs":
            return a, a, ZERO - a
        if self.op in ("min", "max"):
            return (a - b, a, b) if self.op == "max" else (a - b, b, a)
        return a, self.args[1], b


intern = cache(Node)


def number(x: Fraction | int) -> Node:
    if max(abs(x.numerator), x.denominator).bit_length() > 2**16:
        raise NotCovered("a number of more than 65,536 bits")
    return intern("number", (), Fraction(x))


def variable(*name: object) -> Node:
    return intern("variable", (), name)


ZERO, ONE, TWO, MU = number(0), number(1), number(2), variable("parameter")
KINKS = ("abs", "min", "max", "join")  # a join is an `if` whose branches meet
GATES = (*KINKS, "harmonic")  # that is van Leer's mean: 2xy/(x + y) where xy > 0, and otherwise 0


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
    if op == "sqrt" and args[0].op == "number" and args[0].data >= 0:
        root = Fraction(*map(math.isqrt, args[0].data.as_integer_ratio()))
        if root**2 == args[0].data:
            return number(root)
    if op in EXACT and all(a.op == "number" for a in args) and (op != "/" or args[1].data):
        return number(EXACT[op](*(a.data for a in args)))
    return intern(op, args, data)


def walk(roots: Iterable[Node], is_leaf: Callable[[Node], bool] | None = None) -> list[Node]:
    """Every subexpression once, after its arguments. It does not look within a leaf."""
    seen: dict[Node, None] = {}

    def visit(node: Node) -> None:
        if node not in seen:
            for argument in () if is_leaf and is_leaf(node) else node.args:
                visit(argument)
            seen[node] = None
    for root in roots:
        visit(root)
    return list(seen)


def rebuilt(roots: Sequence[Node], change: Callable[[Node, Node], Node],
            is_leaf: Callable[[Node], bool] | None = None) -> list[Node]:
    """From the leaves up, each node becomes change(node, the same with its new arguments)."""
    new: dict[Node, Node] = {}
    for node in walk(roots, is_leaf):
        new[node] = change(node, node if is_leaf and is_leaf(node) else
                           make(node.op, *(new[a] for a in node.args), data=node.data))
    return [new[root] for root in roots]


def substitute(root: Node, variables: Sequence[Node], values: Sequence[Node]) -> Node:
    new = dict(zip(variables, values))
    return rebuilt([root], lambda old, same: new.get(old, same))[0]


def times(a: Node, b: Node) -> Node:
    return ZERO if ZERO in (a, b) else a * b


def chain_rule(node: Node, d: list[Node]) -> Node:
    """The derivative of a node, given those of its arguments."""
    a, b, op = node.args[0], node.args[-1], node.op
    if op == "helper":
        name, taken, limits = node.data
        return sum((times(make(op, *node.args, data=(name, (*taken, k), limits)), rate)
                    for k, rate in enumerate(d)), ZERO)
    if op == "harmonic":  # T8 of docs/theory/simplifier.md
        squares = [make("power", make("share", *pair), data=2) for pair in ((b, a), (a, b))]
        return make("kink", a * b, TWO * sum(map(times, squares, d), ZERO), ZERO)
    rules: dict[str, Callable[[], Node]] = {
        "+": lambda: d[0] + d[1], "-": lambda: d[0] - d[1],
        "*": lambda: times(d[0], b) + times(a, d[1]),
        "/": lambda: (d[0] - times(node, d[1])) / b,
        "power": lambda: times(number(node.data) * make("^", a, number(node.data - 1)), d[0]),
        "^": lambda: node * (times(d[1], make("log", a)) + times(b / a, d[0])),
        "sqrt": lambda: d[0] / (TWO * node), "exp": lambda: node * d[0], "log": lambda: d[0] / a,
        "sin": lambda: make("cos", a) * d[0], "cos": lambda: ZERO - make("sin", a) * d[0],
        "abs": lambda: make("kink", a, d[0], ZERO - d[0]),
        "max": lambda: make("kink", a - b, *d),
        "min": lambda: make("kink", a - b, *d[::-1]),
        "join": lambda: make("kink", a, d[1], d[2]),
        "guard": lambda: d[1],  # its second argument, defined only where its first is positive
        "if": lambda: make("if", a, d[1], d[2], data=node.data)}
    return rules[op]()


@cache
def sole_weight(node: Node) -> Node | None:
    """The weight 1/S, if the node is a rational function of that alone, as a mapped weight is."""
    if node.op not in ("+", "-", "*", "/", "power"):
        return None
    found = {a if a.op == "/" and a.args[0] is ONE else sole_weight(a)
             for a in node.args if a.varies}
    return found.pop() if len(found) == 1 else None


def derivative(root: Node, seeds: dict[Node, Node]) -> Node:
    """The forward derivative, in the direction that gives each variable its seed."""
    rates = dict(seeds)
    for node in walk([root]):
        if node in rates:
            continue
        d = [rates[a] for a in node.args]
        if all(x is ZERO for x in d):
            rates[node] = ZERO
        elif ZERO not in d and (weight := sole_weight(node)) and weight not in seeds:
            rates[node] = derivative(node, {weight: ONE}) * rates[weight]  # its slope occurs once
        else:
            rates[node] = chain_rule(node, d)
    return rates[root]


@cache
def factors(root: Node) -> dict[Node, Node]:
    """The derivative in each kink and variable that the root reads through smooth operations."""
    gates: dict[Node, Node] = {}
    read = {root}
    for node in reversed(walk([root])):
        if node in read and node.varies and node.op in (*GATES, "variable"):
            gates[node] = ZERO
        elif node in read:
            read.update(node.args)
    return {gate: derivative(root, {**gates, gate: ONE}) for gate in gates}


def slopes(roots: Sequence[Node], seeds: dict[Node, Node]) -> list[Node]:
    """The same derivatives, kink by kink: the hull of a kink's slopes is multiplied only once."""
    @cache
    def rate(node: Node) -> Node:
        if node.op == "variable":
            return seeds.get(node, ZERO)
        if node.op not in GATES:
            return sum((times(factor, rate(gate)) for gate, factor in factors(node).items()), ZERO)
        d = [rate(a) for a in node.args]
        return ZERO if all(x is ZERO for x in d) else chain_rule(node, d)
    if any(node.op in GATES and node.varies for node in walk(roots)):
        return [rate(root) for root in roots]
    return [derivative(root, seeds) for root in roots]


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
