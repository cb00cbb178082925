"""What the definitions of a canonical text mean (docs/language.md)."""
from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache, partial, reduce
from typing import Any

from .formulas import MU, Node, ONE, ZERO, derivative, make, number, substitute, variable, walk
from .grammar import BUILT_IN, Definition, Tree
from .intervals import NotCovered, require

Value = Any  # a Node, or a tuple of values: a vector, or the rows of a matrix
Lazy = Callable[[], Value]


def rank(value: Value) -> int:
    return 0 if isinstance(value, Node) else 1 + rank(value[0])


def each(function: Callable[..., Value], *values: Value) -> Value:
    """Applies the function component by component. A number serves for every component."""
    lengths = {len(v) for v in values if rank(v)}
    if not lengths:
        return function(*values)
    require(len(lengths) == 1, "vectors differ in length")
    if len({rank(v) for v in values} - {0}) > 1:
        raise NotCovered("a vector and a matrix, taken component by component")
    return tuple(each(function, *(v[i] if rank(v) else v for v in values))
                 for i in range(lengths.pop()))


def arithmetic(op: str, a: Value, b: Value) -> Value:
    if op == "*" and rank(a) == 2 and rank(b):
        require(len(a[0]) == len(b), "a matrix product does not fit")
        return tuple(reduce(partial(arithmetic, "+"), map(partial(arithmetic, "*"), row, b))
                     for row in a)
    require(op not in "+-" or rank(a) == rank(b), "a number and a vector do not add")
    if op == "^" and rank(a) == 2 or op in "/^" and rank(b) == 2:
        raise NotCovered("a power of a matrix, or a division by one")
    return each(partial(make, op), a, b)


class Language:
    """Expands names to expressions. A constant with a range becomes the variable MU."""

    def __init__(self, definitions: dict[str, Definition],
                 helpers: dict[str, tuple[Fraction, ...]]) -> None:
        self.formulas, self.helpers = definitions, helpers
        self.expand = cache(self.expansion)
        self.open: set[str] = set()

    def __call__(self, name: str, *args: Value) -> Value:
        return self.call(name, 0, args)

    def reached(self, names: Iterable[str]) -> set[str]:
        found, fresh = set(), set(names)
        while fresh := fresh & self.formulas.keys():
            found |= fresh
            fresh = {used for name in fresh for used in self.formulas[name].names} - found
        return found

    def arguments(self, name: str) -> list[Node]:
        return [variable(name, a) for a in self.formulas[name].arguments]

    def body(self, name: str) -> Value:
        return self.expand(name, tuple(self.arguments(name)))

    def expansion(self, name: str, args: tuple[Value, ...]) -> Value:
        definition = self.formulas[name]
        known = dict(zip(definition.arguments, args))

        def look_up(word: str, primes: int, values: tuple[Value, ...]) -> Value:
            if word not in known and word not in definition.locals:
                return self.call(word, primes, values)
            require(not values, f"the local name {word} is called")
            if word not in known:
                known[word] = None
                known[word] = self.value(definition.locals[word], look_up)
            require(known[word], f"{word} is defined through itself")
            return known[word]
        require(name not in self.open, f"{name} is defined through itself")
        self.open.add(name)
        try:
            return self.value(definition.body, look_up)
        finally:
            self.open.remove(name)

    def value(self, tree: Tree, look_up: Callable[..., Value]) -> Value:
        inner = partial(self.value, look_up=look_up)
        if tree.op == "number":
            return number(tree.data)
        if tree.op == "if":
            return self.choice(tree.args[0], inner, partial(inner, tree.args[1]),
                               partial(inner, tree.args[2]))
        args = tuple(map(inner, tree.args))
        if tree.op == "name":
            return look_up(*tree.data, args)
        if tree.op == "vector":
            require(len({rank(a) and (rank(a), len(a)) for a in args}) == 1 and rank(args) <= 2,
                    "the entries of a vector differ in shape")
            return args
        if tree.op == "index":
            vector, at = args
            require(rank(vector) and not rank(at) and at.op == "number"
                    and at.data in range(1, len(vector) + 1), "a bad index")
            return vector[int(at.data) - 1]
        return each(ZERO.__sub__, *args) if tree.op == "negate" else arithmetic(tree.op, *args)

    def choice(self, test: Tree, value: Callable[[Tree], Value], yes: Lazy, no: Lazy) -> Value:
        """A condition as nested `if`s. A branch that constants rule out is not expanded."""
        def nested(inner: Tree, then: Lazy, otherwise: Lazy) -> Lazy:
            return cache(partial(self.choice, inner, value, then, otherwise))
        first, second = test.args[0], test.args[-1]
        if test.op == "not":
            return nested(first, no, yes)()
        if test.op in ("and", "or"):  # a test on constants may settle it from either side
            for part in test.args:
                truth = nested(part, lambda: ONE, lambda: ZERO)()
                if truth is (ONE if test.op == "or" else ZERO):
                    return yes() if truth is ONE else no()
        if test.op == "and":
            return nested(first, nested(second, yes, no), no)()
        if test.op == "or":
            return nested(first, yes, nested(second, yes, no))()
        if test.op in ("==", "!="):
            apart = Tree("or", (Tree("<", test.args), Tree(">", test.args)))
            return (nested(apart, yes, no) if test.op == "!=" else nested(apart, no, yes))()
        a, b = value(first), value(second)
        require(not rank(a) and not rank(b), "a condition compares vectors")
        switch, closed = a - b if ">" in test.op else b - a, "=" in test.op
        if switch.op == "number":
            return yes() if switch.data > 0 or closed and switch is ZERO else no()
        x, y = yes(), no()
        require(rank(x) == rank(y), "the branches of an `if` differ in shape")
        return each(partial(make, "if", switch, data=closed), x, y)

    def call(self, name: str, primes: int, args: tuple[Value, ...]) -> Value:
        if name not in self.formulas:
            require(not primes, f"the built-in {name} has no derivative")
            return self.built_in(name, args)
        require(len(args) == len(self.formulas[name].arguments)
                and (not primes or len(args) == 1 and primes <= 8), f"{name} is called wrongly")
        if self.formulas[name].is_range:
            return MU
        if any(map(rank, args)) and not any(self.formulas[n].has_vector
                                            for n in self.reached([name])):
            if primes:
                raise NotCovered(f"the derivative of the scalar function {name} at a vector")
            return each(partial(self, name), *args)
        if primes:
            return self.derived(name, primes, args[0])
        if name in self.helpers and any(map(rank, args)):
            raise NotCovered(f"a vector in the helper {name}")
        if name in self.helpers and any(a.varies for a in args):
            return make("helper", *args, data=(name, (), self.helpers[name]))
        return self.expand(name, args)

    def derived(self, name: str, primes: int, at: Value) -> Value:
        def slope(node: Node, x: Node) -> Node:
            node = derivative(node, {x: ONE})
            if any(n.op in ("kink", "helper") for n in walk([node])):
                raise NotCovered(f"the derivative of a kink or a helper, in {name}")
            return node
        if rank(at) == 0:
            xs, at, body = self.arguments(name), (at,), self.body(name)
            for _ in range(primes):
                body = each(slope, body, xs[0])
        else:
            xs = [variable(name, k) for k in range(len(at))]
            body = self.expand(name, (tuple(xs),))
            if (primes, rank(at), rank(body)) != (1, 1, 1):
                raise NotCovered(f"a derivative of {name} at a vector that is no Jacobian matrix")
            body = tuple(tuple(slope(row, x) for x in xs) for row in body)
        return each(lambda node: substitute(node, xs, at), body)

    def built_in(self, name: str, args: tuple[Value, ...]) -> Value:
        if name in ("sonic", "sonic_points") and not args:
            zero = self.sonic()
            return zero if name == "sonic" else ONE
        if name == "conjugate":
            raise NotCovered("formulas with `conjugate`")
        if name in ("min", "max") and len(args) >= 2:
            return reduce(partial(each, partial(make, name)), args)
        require(BUILT_IN.get(name) == len(args), f"{name} is not defined, or is called wrongly")
        return each(partial(make, name), *args)

    def sonic(self) -> Node:
        """Only where f' is linear and vanishes between the end states: it has no other zero."""
        u, ends = variable("u"), [self("u_minus"), self("u_plus")]
        if not any(map(rank, ends)):
            curve, slopes = self.call("f", 2, (u,)), [self.call("f", 1, (e,)) for e in ends]
            smooth = all(n.op != "if" for n in walk([self("f", u)]))
            if (smooth and all(n.op == "number" for n in (curve, *slopes)) and curve is not ZERO
                    and slopes[0].data * slopes[1].data <= 0):
                zero: Node = ends[0] - slopes[0] / curve
                return zero
        raise NotCovered("`sonic` and `sonic_points`, but for a quadratic f with a sonic point")
