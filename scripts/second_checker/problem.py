"""The canonical text (docs/language.md) and its exact hypotheses (docs/theory/hypotheses.md)."""
from __future__ import annotations

import re
from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce

from .formulas import (MU, Node, ONE, Program, ZERO, derivative, make, number, require_zero,
                       substitute, variable, walk)
from .intervals import Interval, Invalid, NotCovered, lower, point, require

NAME, NUMBER = r"[A-Za-z_][A-Za-z0-9_]*", r"[0-9]+(?:\.[0-9]+)?(?:e-?[0-9]{1,4})?"
HINTS = ("alpha", "beta", "sigma", "J", "M")
SETTINGS = (*HINTS, "f", "g", "lambda", "u_minus", "u_plus", "q", "samples")
BUILT_IN = {"pi": 0, "sqrt": 1, "exp": 1, "log": 1, "sin": 1, "cos": 1, "abs": 1}
TABLEAUS = {"euler": "1", "ssprk2": "1; 1/2 1/2", "ssprk3": "1; 1/4 1/4; 1/6 1/6 2/3",
            "rk4": "1/2; 0 1/2; 0 0 1; 1/6 1/3 1/3 1/6"}


class Parser:
    """Reads a formula by the canonical grammar. `call` gives the names their meaning."""

    def __init__(self, text: str, call: Callable[[str, int, list[Node]], Node]) -> None:
        self.text, self.at, self.call = text, 0, call

    def take(self, pattern: str) -> str:
        found = re.compile(pattern).match(self.text, self.at)
        self.at = found.end() if found else self.at
        return found[0] if found else ""

    def expect(self, pattern: str) -> str:
        found = self.take(pattern)
        require(found, f"the formula {self.text!r} is not canonical at column {self.at + 1}")
        return found

    def sums(self, closer: str) -> list[Node]:
        nodes = [self.sum()]
        while self.take(", "):
            nodes.append(self.sum())
        self.expect(closer)
        return nodes

    def sum(self) -> Node:
        node = self.product()
        while op := self.take(" [-+] "):
            node = make(op.strip(), node, self.product())
        return node

    def product(self) -> Node:
        node = ZERO - self.power() if self.take("-") else self.power()
        while op := self.take("[*/]"):
            node = make(op, node, self.power())
        return node

    def power(self) -> Node:
        node = self.atom()
        return make("^", node, self.atom()) if self.take(r"\^") else node

    def atom(self) -> Node:
        if digits := self.take(NUMBER):
            return number(Fraction(digits))
        if self.take(r"\("):
            node = self.sum()
            self.expect(r"\)")
            return node
        if self.take(r"if\("):
            a, op, b, _ = self.sum(), self.expect(" [<>]=? "), self.sum(), self.expect(", ")
            branches = self.sums(r"\)")
            require(len(branches) == 2, "`if` needs two branches")
            return make("if", a - b if ">" in op else b - a, *branches, data="=" in op)
        name, opener = self.expect(NAME), self.take(r"'*\(")
        return self.call(name, opener.count("'"), self.sums(r"\)") if opener else [])


class Problem:
    """The definitions of a canonical text. A constant with a range becomes the variable MU."""

    def __init__(self, text: str, helpers: dict[str, tuple[Fraction, ...]] | None = None) -> None:
        self.text, self.helpers = text, helpers or {}
        self.words = {"time": "euler", "method": "segments"}
        self.formulas: dict[str, tuple[list[str], str]] = {}
        self.ranges: dict[str, tuple[Fraction, Fraction]] = {}
        self.bodies: dict[str, Node | None] = {}
        self.used: set[str] = set()
        require(text.endswith("\n"), "the problem lacks its last line end")
        names = [self.define(line) for line in text[:-1].split("\n")]
        require(names == sorted(set(names)), "the definitions are not sorted, or one is repeated")
        require(self.words["time"] in TABLEAUS, "unknown `time`")
        for name in self.formulas:
            self.body(name)
        unused = {*self.formulas, *self.ranges} - {*SETTINGS, *self.used}
        require(not unused, f"the problem defines {sorted(unused)} without use")
        require(not {"q", "samples"} & self.used, "a formula uses `q` or `samples`")
        require(not {"q", "samples"} <= set(names), "the problem has both `q` and `samples`")
        self.q_range = self.ranges.get("q")
        others = [ends for name, ends in self.ranges.items() if name != "q"]
        require(len(others) <= 1, "the problem has two ranges")
        self.mu_range = others[0] if others else None
        self.p = len(self.formulas.get("g", ([], ""))[0]) // 2
        require(1 <= self.p <= 8, "g needs 2 to 16 arguments")
        self.states = [variable("state", k) for k in range(2 * self.p)]

    def define(self, line: str) -> str:
        found = re.fullmatch(rf"({NAME})(?:(?:\(({NAME}(?:, {NAME})*)\))? = (.+)| in \[(.+))", line)
        if not found or found[1] in (*BUILT_IN, "min", "max", "if", "conjugate"):
            raise Invalid(f"the definition {line!r} is not canonical")
        name, arguments = found[1], found[2].split(", ") if found[2] else []
        require(len(set(arguments)) == len(arguments), f"{name} repeats an argument")
        if name in self.words:
            require(found[3] and not arguments, f"{name} is not a word")
            self.words[name] = found[3]
        elif found[3]:
            self.formulas[name] = arguments, found[3]
        else:
            ends = Parser(found[4], self.call).sums(r"\]$")
            require([e.op for e in ends] == ["number"] * 2 and ends[0].data < ends[1].data,
                    f"{name} has a bad range")
            self.ranges[name] = ends[0].data, ends[1].data
        return name

    def arguments(self, name: str) -> list[Node]:
        return [variable(name, a) for a in self.formulas[name][0]]

    def body(self, name: str) -> Node:
        def call(word: str, primes: int, args: list[Node]) -> Node:
            if word in self.formulas[name][0]:
                require(not args, f"the argument {word} is called")
                return variable(name, word)
            self.used.add(word)
            return self.call(word, primes, args)
        if name not in self.bodies:
            self.bodies[name] = None
            parser = Parser(self.formulas[name][1] + "\n", call)
            self.bodies[name] = parser.sum()
            parser.expect("\n")
        if (body := self.bodies[name]) is None:
            raise Invalid(f"{name} is defined through itself")
        return body

    def call(self, name: str, primes: int, args: list[Node]) -> Node:
        if name in self.formulas:
            body, variables = self.body(name), self.arguments(name)
            require(len(args) == len(variables) and (not primes or len(args) == 1 and primes <= 8),
                    f"{name} is called wrongly")
            if name in self.helpers and not primes and any(a.varies for a in args):
                return make("helper", *args, data=(name, (), self.helpers[name]))
            for _ in range(primes):
                body = derivative(body, {variables[0]: ONE})
                if any(node.op in ("kink", "helper") for node in walk([body])):
                    raise NotCovered(f"the derivative of a kink or a helper, in {name}")
            return substitute(body, variables, args)
        if name in ("conjugate", "sonic", "sonic_points") and name not in self.ranges:
            raise NotCovered(f"formulas with `{name}`")
        if name in ("min", "max") and len(args) >= 2 and not primes:
            return reduce(partial(make, name), args)
        if name in self.ranges and not args:
            return MU
        require(BUILT_IN.get(name) == len(args) and not primes,
                f"{name} is not defined, or is called wrongly")
        return make(name, *args)

    def __call__(self, name: str, *args: Node) -> Node:
        return self.call(name, 0, list(args))

    def setting(self, name: str) -> Fraction | None:
        if name not in {*self.formulas, *self.ranges} - self.used:
            return None
        if self(name).op != "number":
            raise NotCovered(f"a setting {name} that is not a rational number")
        return Fraction(self(name).data)

    def agrees(self, **values: Fraction | int) -> None:
        for name, value in values.items():
            require(self.setting(name) in (None, value), f"{name} differs from the problem's")

    def samples(self) -> int | None:
        n = self.setting("samples")
        require(n is None or n.denominator == 1 and 1 <= n <= 10**8, "bad `samples`")
        return None if n is None else int(n)

    def constants(self, mu: Interval) -> list[Interval]:
        """Encloses lambda, u-, u+, f(u-) and f(u+), with lambda > 0 and u- apart from u+."""
        ends = [self("u_minus"), self("u_plus")]
        values = Program([MU], [self("lambda"), *ends, *(self("f", u) for u in ends)])([mu])
        require(lower(values[0]) > 0, "lambda is not positive")
        require(lower(abs(values[1] - values[2])) > 0, "u_minus and u_plus are not apart")
        return values

    def exact_speed(self) -> Fraction:
        """Proves consistency and the jump condition, and returns the speed in cells a step."""
        u, left, right = variable("u"), self("u_minus"), self("u_plus")
        require_zero(self("g", *[u] * 2 * self.p) - self("f", u), "g(u, ..., u) = f(u)")
        mu = point(self.mu_range[0] if self.mu_range else Fraction(0))
        step, a, b, f_a, f_b = self.constants(mu)
        speed = lower(step * (f_a - f_b) / (a - b)).limit_denominator(64)
        require_zero(self("lambda") * (self("f", left) - self("f", right))
                     - number(speed) * (left - right), f"the jump condition at speed {speed}")
        return speed
