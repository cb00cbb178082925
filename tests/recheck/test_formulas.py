"""The second checker's language, algebra and arithmetic, against closed forms and exact values."""
import random
import re
import unittest
from fractions import Fraction
from pathlib import Path

import certificates  # noqa: F401
from second_checker import algebra, doubles, extremes, formulas, grammar, language, tableaux
from second_checker.intervals import Invalid, NotCovered


def read(*lines):
    definitions = [grammar.Definition(line) for line in lines]
    return language.Language({d.name: d for d in definitions}, {})


def plain(value):
    return [plain(x) for x in value] if isinstance(value, tuple) else value.data


class Formulas(unittest.TestCase):
    def test_values(self):
        helpers = ["A = [[1, 2], [3, 4]]", "h(x, c) = 1 + c*x", "s(u) = [u[1]*u[2], u[2]^2]",
                   "dot(v, w) = ([v]*w)[1]"]
        for formula, value in [
                ("A*[1, 1]", [3, 7]), ("A*A", [[7, 10], [15, 22]]), ("A[2][1]", 3),
                ("-[1, 2]*[3, 4]/2", [Fraction(-3, 2), -4]), ("h([1, 2], 3)", [4, 7]),
                ("s'([2, 3])", [[3, 2], [0, 6]]), ("dot([1, 2], A)", [7, 10]),
                ("max([-1, 2], 0)", [0, 2]), ("A + b where b = A^2, A = 3", 12),
                ("if(1 < 2 < 2, 1, 0)", 0), ("if(1 < 2 <= 2, 1, 0)", 1),
                ("if(1 == 1 or sonic > 0, 1, sonic)", 1), ("if(not(1 != 2), 1, 0)", 0),
                ("if((1 > 2 or 2 > 1) and (1 + 1)*2 >= 4, 1, 0)", 1),
                ("if(pi > 3 and 1 > 2, sonic, 5)", 5),
                ("if(2 > 1 or 1 > 2 and 1 > 2, 1, 0)", 1)]:
            with self.subTest(formula):
                self.assertEqual(plain(read(*helpers, f"x = {formula}")("x")), value)

    def test_faults(self):
        for formula in ["1 + [1, 2]", "[1, 2] + [1, 2, 3]", "[1, 2][3]", "[1, 2][0]", "[1, [2]]",
                        "a where a = b, b = a", "x", "1 +2", "a where a = 1, a = 2"]:
            with self.subTest(formula), self.assertRaises(Invalid):
                read(f"x = {formula}")("x")

    def test_the_tableaux_are_the_catalogue_s(self):
        for path in Path("data/time").glob("*.shock"):
            text = re.sub(r"#.*\n", "", path.read_text())
            known = read(*re.sub(r",\n +", ", ", text).splitlines())
            rows = [*plain(known("butcher_a"))[1:], plain(known("butcher_b"))]
            self.assertEqual([row[:i] for i, row in enumerate(rows, 1)],
                             tableaux.TABLEAUX[path.stem], path)
        self.assertEqual(tableaux.stability_polynomial(tableaux.TABLEAUX["rk4"]),
                         [Fraction(1, k) for k in (1, 1, 2, 6, 24)])

    def test_identities(self):
        for formula, is_zero in [
                ("max(u, 0)^2 + min(u, 0)^2 - u^2", True), ("abs(u) - max(-2*u, 2*u)/2", True),
                ("(sqrt(u) + 1)*(sqrt(u) - 1) - u + 1", True), ("min(sqrt(2), 2)^2 - 2", True),
                ("max(max(u, 0)^2, min(u, 0)^2) - u^2", True), ("max(u^3, 0) - u^3", False),
                ("max(u^2 - 1, 0) - u^2 + 1", False), ("max(-u^2, 0) + u^2", False),
                ("abs(u) - u", False), ("abs(u) + u", False), ("sqrt(u^2) - u", False),
                ("max(u, 0) - max(-u, 0) + u", False), ("if(u > 0, u, 0) - u", False),
                ("max(sqrt(2), 2)^2 - 2", False)]:
            with self.subTest(formula):
                node = read(f"f(u) = {formula}").body("f")
                if is_zero:
                    algebra.require_zero(node, "it")
                else:
                    self.assertRaises((Invalid, NotCovered), algebra.require_zero, node, "it")

    def test_doubles_hold_exact_results(self):
        draw = random.Random(1)
        for _ in range(2000):
            a, b = (tuple(sorted(draw.choice([0.0, 1e-200, 1.0, 1.0]) * draw.uniform(-1, 1)
                                 for _ in "ab")) for _ in "ab")
            for op in "+-*/" if min(map(abs, b)) > 1e-9 and b[0] * b[1] > 0 else "+-*":
                lo, hi = doubles.OPERATIONS[op](a, b)
                for x, y in [(x, y) for x in a for y in b]:
                    self.assertTrue(lo <= formulas.EXACT[op](Fraction(x), Fraction(y)) <= hi)

    def test_a_scaled_change_holds_the_true_one(self):
        draw, cells = random.Random(2), [formulas.variable("g", x) for x in "ab"]
        for formula in ["a*b^3/(2 + a)", "max(a, b) - abs(a - b)*min(a, 3)", "exp(a)*sqrt(b)",
                        "abs(a - 2) + max(b, 0)", "log(a)*cos(b) + b^(1/3)"]:
            g = read(f"g(a, b) = {formula}").body("g")
            w = doubles.FastProgram([extremes.SCALE, extremes.THETA, *cells],
                                    [extremes.scaled_change(g, cells, formulas.ONE)])
            value = doubles.FastProgram(cells, [g])
            for _ in range(10):
                t, d = draw.uniform(0.1, 1), [draw.uniform(-0.2, 0.2) for _ in cells]
                (lo, hi), = w([(t, t), (0.0, 1.0), *zip(d, d)])
                after, before = (value([(1 + s * x,) * 2 for x in d])[0][0] for s in (t, 0))
                self.assertTrue(lo - 1e-12 <= (after - before) / t <= hi + 1e-12 < lo + 0.1,
                                formula)


if __name__ == "__main__":
    unittest.main()
