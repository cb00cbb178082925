"""The grammar of the canonical text (docs/language.md)."""
from __future__ import annotations

import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from .intervals import Invalid, require

NAME, NUMBER = r"[A-Za-z_][A-Za-z0-9_]*", r"[0-9]+(?:\.[0-9]+)?(?:e-?[0-9]{1,4})?"
RELATION = " (?:[<>]=?|[=!]=) "
BUILT_IN = {"pi": 0, "sqrt": 1, "exp": 1, "log": 1, "sin": 1, "cos": 1, "abs": 1}


class Tree(NamedTuple):
    """A formula as it is written. The data of a `name` are that name and its primes."""
    op: str
    args: tuple[Any, ...] = ()
    data: Any = None


class Definition:
    """One line. `names` are those that it takes from outside."""

    def __init__(self, line: str) -> None:
        self.line, self.at, self.has_vector = line + "\n", 0, False
        self.names: set[str] = set()
        self.name = self.expect(NAME)
        require(self.name not in (*BUILT_IN, "min", "max", "if", "conjugate"),
                f"{self.name} is a built-in")
        self.is_range = bool(self.take(r" in \["))
        self.arguments = re.findall(NAME, self.take(rf"\({NAME}(?:, {NAME})*\)"))
        if self.is_range:
            require(not self.arguments, f"{self.name} has a bad range")
            self.body = Tree("vector", self.sums(r"\]"))
        else:
            self.expect(" = ")
            self.body = self.sum()
        local: list[tuple[str, Tree]] = []
        while not self.is_range and self.take(", " if local else " where "):
            local.append((self.expect(NAME + " = ")[:-3], self.sum()))
        self.expect("\n")
        self.locals = dict(local)
        own = {*self.arguments, *self.locals}
        require(len(own) == len(self.arguments) + len(local), f"{self.name} repeats a name")
        self.names -= own

    def take(self, pattern: str) -> str:
        found = re.compile(pattern).match(self.line, self.at)
        self.at = found.end() if found else self.at
        return found[0] if found else ""

    def expect(self, pattern: str) -> str:
        found = self.take(pattern)
        require(found, f"{self.line[:-1]!r} is not canonical at column {self.at + 1}")
        return found

    def chain(self, first: Tree, pattern: str, operand: Callable[[], Tree]) -> Tree:
        while op := self.take(pattern):
            first = Tree(op.strip(), (first, operand()))
        return first

    def sums(self, closer: str) -> tuple[Tree, ...]:
        trees = [self.sum()]
        while self.take(", "):
            trees.append(self.sum())
        self.expect(closer)
        return tuple(trees)

    def sum(self) -> Tree:
        return self.chain(self.product(), " [-+] ", self.product)

    def product(self) -> Tree:
        first = Tree("negate", (self.power(),)) if self.take("-") else self.power()
        return self.chain(first, "[*/]", self.power)

    def power(self) -> Tree:
        tree = self.atom()
        return Tree("^", (tree, self.atom())) if self.take(r"\^") else tree

    def atom(self) -> Tree:
        tree = self.primary()
        while self.take(r"\["):
            tree, self.has_vector = Tree("index", (tree, self.sum())), True
            self.expect(r"\]")
        return tree

    def primary(self) -> Tree:
        if digits := self.take(NUMBER):
            return Tree("number", (), Fraction(digits))
        if self.take(r"\("):
            tree = self.sum()
            self.expect(r"\)")
            return tree
        if self.take(r"\["):
            self.has_vector = True
            return Tree("vector", self.sums(r"\]"))
        if self.take(r"if\("):
            condition, branches = self.either(", "), self.sums(r"\)")
            require(len(branches) == 2, "`if` needs two branches")
            return Tree("if", (condition, *branches))
        name, opener = self.expect(NAME), self.take(r"'*\(")
        self.names.add(name)
        return Tree("name", self.sums(r"\)") if opener else (), (name, opener.count("'")))

    def either(self, closer: str) -> Tree:
        tree = self.chain(self.both(), " or ", self.both)
        self.expect(closer)
        return tree

    def both(self) -> Tree:
        return self.chain(self.test(), " and ", self.test)

    def test(self) -> Tree:
        start, names = self.at, set(self.names)
        try:
            left, op, right = self.sum(), self.expect(RELATION), self.sum()
        except Invalid:
            self.at, self.names = start, names
            negated = self.expect(r"(?:not)?\(") != "("
            tree = self.either(r"\)")
            return Tree("not", (tree,)) if negated else tree
        tree = Tree(op.strip(), (left, right))
        while op := self.take(RELATION):
            left, right = right, self.sum()
            tree = Tree("and", (tree, Tree(op.strip(), (left, right))))
        return tree
