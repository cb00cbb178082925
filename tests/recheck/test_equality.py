"""The verifier of rewritten formulas, against exact values. It must refuse what is nearly true."""
import random
import unittest
from fractions import Fraction
from itertools import product
from unittest import mock

import certificates  # noqa: F401
from second_checker import doubles, equality, extremes, formulas, intervals, rewriting, terms
from second_checker.formulas import Program, make, number, substitute, variable
from second_checker.grammar import Definition
from second_checker.language import Language

CELLS = [variable("rewritten", k, 0) for k in range(3)]
X, Y, _ = CELLS
MEAN = make("harmonic", X, Y)
GRID = [Fraction(n, 2) for n in (-4, -2, -1, 0, 1, 2, 4)]


def read(formula):
    return Language({"g": Definition(f"g(x, y, z) = {formula}")}, {})("g", *CELLS)


def exact(node, *values):
    """None at a hole."""
    node = substitute(node, CELLS, [*map(number, values)])
    return node.data if node.op == "number" else None


def extension(old, new):
    return equality.extension(old, new, equality.letters_of([old, new], ()), None)


def rewritten(formula):
    rewriter = rewriting.Rewriter([[number(1)], [number(-1)]], None, False)
    return rewriter([read(formula)])[0], rewriter


class Extensions(unittest.TestCase):
    def test_known_cases(self):
        for old, new, holds, fills in [
                ("if(x*y > 0, 2*x*y/(x + y), 0)", MEAN, True, False),
                ("if(x*y >= 0, 2*x*y/(x + y), 0)", MEAN, True, True),
                ("if(x*y > 0, 2*x*y/(x + y), if(x == -7*y and x > 0, 1, 0))", MEAN, False, False),
                ("if(x == 0 and y == 0, 1, if(x*y > 0, 2*x*y/(x + y), 0))", MEAN, False, False),
                ("if(x*y > 1e-30, 2*x*y/(x + y), 0)", MEAN, False, False),
                ("if(x > 0, 1, 0)", "if(x >= 0, 1, 0)", False, False),
                ("x + y", "(x^2 - y^2)/(x - y)", False, False),
                ("(x^2 - y^2)/(x - y)", "x + y", True, True),
                ("x*(1 + y^2)/(1 + y^2)", "x", True, False),
                ("x*(x^2 + y^2)/(x^2 + y^2)", "x", True, True),
                ("if(x^2 == 2, 0, x)", "x", False, False),
                ("if(x^2 == 2, x^3, 2*x)", "2*x", True, False),
                ("if(1/x > 0, x, -x)", "abs(x)", True, True),
                ("if(x > 1 and y > x and y < 1, 9, 0)", "0", True, False),
                ("if(x >= 1 and y >= x and y <= 1, 9, 0)", "0", False, False),
                ("if(x > 0, x^2, 0)", make("join", X, X * X, number(0)), True, False),
                ("if(x > 0, 1, 0)", make("join", X, number(1), number(0)), False, False),
                ("abs(x)/x", make("join", X, number(1), number(-1)), False, False)]:
            with self.subTest(old):
                self.assertEqual(extension(read(old), read(new) if type(new) is str else new),
                                 (holds, fills))

    def test_random_pairs_against_a_grid(self):
        """Small formulas are often equal, or differ only on a switch or by a hole."""
        rng, accepted = random.Random(1), 0

        def formula(depth):
            if not depth:
                return rng.choice([X, Y, X, Y, number(0), number(1)])
            op = rng.choice(["+", "-", "*", "/", "min", "max", "abs", "if", "if", "harmonic"])
            args = [formula(rng.randrange(depth)) for _ in range({"abs": 1, "if": 3}.get(op, 2))]
            return make(op, *args, data=rng.random() < 0.5 if op == "if" else None)
        tables = {node: [exact(node, *at) for at in product(GRID[1:], repeat=2)]
                  for node in [formula(2) for _ in range(200)] if node.varies}
        for (old, a), (new, b) in product(tables.items(), repeat=2):
            if old is not new and sum(x != y for x, y in zip(a, b)) <= 6:
                holds, fills = extension(old, new)
                accepted += holds
                if holds:
                    self.assertTrue(all(x == y or x is None and fills for x, y in zip(a, b)))
        self.assertGreater(accepted, 50)

    def test_signs_and_holes_by_form(self):
        for formula, floor, total in [
                ("1 + x^2", 1, True), ("x*x + abs(y)", 0, True), ("1 + x^3", -1, True),
                ("(1 + x^2)*y^2", 0, True), ("min(1, x^2)", 0, True), ("max(x, pi)", 1, True),
                ("2 - exp(x)", -1, True), ("1/(1 + x^2)", 1, True), ("1/x^2", 0, False),
                ("sqrt(x^2)", 0, True), ("log(x^2)", -1, False), ("1 + sqrt(x)", 1, False)]:
            node = read(formula)
            self.assertEqual((equality.floor(node, None), equality.is_total(node, None)),
                             (floor, total), formula)


class Rewriter(unittest.TestCase):
    def test_spellings(self):
        """Each loses its `if`s and its 0/0, and keeps its values."""
        weights = "where a = 1/(1 + (y - x)^2)^2, b = 2/(1 + x^2 - 2*x*z + z*z)^2, w = a/(a + b)"
        for formula in [
                "if(x > y and y > z or x < y and y < z, 2/(1/(y - x) + 1/(z - y)), 0)",
                "if(p*r <= 0, 0, if(abs(p) < abs(r), p, r)) where p = y - x, r = z - y",
                "y*max(0, min(2*r, (1 + 2*r)/3, 2))*(y^2 - z^2) where r = (y - x)/(z - y)",
                "if(x == y, 3*x^2, (y^3 - x^3)/(y - x))",
                "w*x + (1 - w)*z " + weights, "(a*x + b*z)/(3*(a + b)) + 0*w " + weights]:
            with self.subTest(formula):
                new, rewriter = rewritten(formula)
                self.assertTrue(rewriter.is_changed and not rewriter.is_rough)
                for at in product(GRID[1::2], GRID[1::2], GRID[2::2]):
                    self.assertIn(exact(read(formula), *at), [None, exact(new, *at)])

    def test_only_a_continuous_formula_loses_its_ifs(self):
        ppm = "if((z - y)*(y - x) <= 0, y, if(abs(z - y) >= 2*abs(y - x), {}, z))"
        for formula, is_continuous in [
                ("abs(x)*if(x > 0, y, z)", True), ("abs(y)*if(x > 0, y, z)", False),
                ("if(x > y, if(x + y > 0, x^2, y^2), if(x > 0, x^2, if(y < 0, y^2, 0)))", True),
                ("if(x > y, if(x + y > 1, x^2, y^2), if(x > 0, x^2, if(y < 0, y^2, 0)))", False),
                (ppm.format("3*y - 2*x"), True), (ppm.format("4*y - 3*x"), False)]:
            self.assertEqual(not extremes.jumps(rewritten(formula)[0]), is_continuous, formula)

    def test_a_false_proposal_is_not_taken(self):
        with mock.patch.object(rewriting, "squares", lambda node: [terms.Proposal(X, ())]):
            self.assertIs(rewritten("x + 1e-30*y")[0], read("x + 1e-30*y"))

    def test_what_a_proposal_needs_is_kept(self):
        """Otherwise `needs` would excuse the difference at x = 0."""
        old = read("if(x == 0, 1, x)")
        with mock.patch.object(rewriting, "squares", lambda node: [
                terms.Proposal(X, (), read("1/x"))] * (node is old)):
            new, _ = rewritten("if(x == 0, 1, x)")
        self.assertEqual([exact(new, x) for x in (0, 2)], [None, 2])


class Enclosures(unittest.TestCase):
    def test_values_and_difference_quotients(self):
        rng = random.Random(2)
        for node in MEAN, read("w*(1 - w + w^2)/(1 + w) where w = 1/(1 + (x - y)^2)"):
            outputs = [node, formulas.derivative(node, {X: number(1), Y: number(-1)})]
            slow, fast = Program([X, Y], outputs), doubles.FastProgram([X, Y], outputs)
            for _ in range(150):
                x, y, h = rng.choice(GRID), rng.choice(GRID), Fraction(1, rng.choice([1, 2, 64]))
                box = [(x, x + h), (y - h, y)]
                a, b = exact(node, x, y), exact(node, x + h, y - h)
                for value, slope in [fast([doubles.outwards(*side) for side in box]), [
                        (intervals.lower(v), intervals.upper(v))
                        for v in slow([intervals.span(*side) for side in box])]]:
                    self.assertTrue(value[0] <= min(a, b) and max(a, b) <= value[1])
                    self.assertTrue(slope[0] <= (b - a) / h <= slope[1])

    def test_a_clamp_changes_no_value(self):
        for formula in "if(abs(x) < abs(y), x, y)", "if(abs(x) >= abs(y), x, y)":
            node = read(formula)
            for at in product(GRID, repeat=2):
                self.assertEqual(exact(extremes.clamped(node, node), *at), exact(node, *at))

    def test_both_sides_of_a_switch_count(self):
        flux = extremes.Jumps(read("if(x > 0, 1, y)"), [X, Y])
        for ends, count in ((0.0, 1.0), 2), ((-1.0, 0.0), 2), ((0.5, 1.0), 1):
            self.assertEqual(len(list(flux.kernels([(0.0, 1.0)] * 2 + [ends] * 2))), count)

    def test_a_tail_keeps_to_the_end_state_s_branch(self):
        def at(node, d):
            change = extremes.scaled_change(node, [X], number(1))
            return Program([extremes.SCALE, X], [change])([intervals.point(Fraction(1)), d])[0]
        near, far = intervals.point(Fraction(1, 2)), intervals.point(Fraction(-2))
        self.assertEqual(at(read("if(x > 0, 3*x, 7)"), near), 1.5)
        for node, d in [(read("if(x > 0, 3*x, 7)"), far),
                        (make("join", X, X, read("x/(2*x - 3)")), near)]:
            self.assertRaises(intervals.Invalid, at, node, d)
        self.assertRaises(intervals.NotCovered, at, read("if(x > 1, x, 7)"), near)

    def test_a_join_beside_a_jump_or_a_theta_is_a_jump(self):
        join = make("join", X, X * Y, number(0))
        for other, count in (Y, 0), (read("if(y > 0, 1, 0)"), 2):
            self.assertEqual(len(extremes.jumps(extremes.with_jumps(join + other))), count)
        self.assertEqual(extremes.with_jumps(substitute(join, [Y], [extremes.THETA])).op, "if")


if __name__ == "__main__":
    unittest.main()
