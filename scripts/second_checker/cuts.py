"""Reads the cuts of a box ("Strides" in docs/format/trapping.md)."""
from __future__ import annotations

import re
from fractions import Fraction
from typing import Any, NamedTuple

from .intervals import Invalid, require

DEEPEST = 127
GRADES, NODE = re.compile("[a-z]*"), re.compile(r"\.|[0-9a-f]{2}")
Span = tuple[Fraction, Fraction]  # a middle and a radius
Part = tuple[Span, ...]
WHOLE: Span = (Fraction(0), Fraction(1))


class Tree(NamedTuple):
    """Its leaves cover the box. A grade is the tolerance of one bound, as a share of a radius."""
    grades: list[float]
    leaves: list[Part]


def divided(part: Part, v: int, quarters: int) -> list[Part]:
    require(v < len(part), "malformed cuts: no such variable")
    (middle, radius), share = part[v], Fraction(quarters, 4)
    low, high = radius * share, radius * (1 - share)
    return [(*part[:v], span, *part[v + 1:])
            for span in ((middle - high, low), (middle + low, high))]


def read_trees(text: Any, count: int, grades: int, variables: int) -> list[Tree]:
    require(type(text) is str, "malformed cuts: expected a string")
    trees, at = [], 0
    for _ in range(count):
        letters, at = text[at:at + grades], at + grades
        require(len(letters) == grades and GRADES.fullmatch(letters),
                "malformed cuts: expected grades")
        tree = Tree([2.0**(ord("b") - ord(letter)) for letter in letters], [])
        waiting = [((WHOLE,) * variables, 0)]
        while waiting:
            part, depth = waiting.pop()
            if not (node := NODE.match(text, at)):
                raise Invalid("malformed cuts: expected a leaf or a cut")
            at = node.end()
            if node[0] == ".":
                tree.leaves.append(part)
            else:
                require(depth < DEEPEST, "malformed cuts: a tree is too deep")
                low, high = divided(part, *divmod(int(node[0], 16), 4))
                waiting += [(high, depth + 1), (low, depth + 1)]
        trees.append(tree)
    require(at == len(text), "malformed cuts: text after the last tree")
    return trees
