"""The second checker confirms a proof by strides, and rejects forged ones."""
import contextlib
import io
import unittest
from fractions import Fraction

from certificates import Case, certificate, changed, define, lines_of, proof, put
import recheck
from second_checker import cuts, intervals, problem, strides

define("""property = trapping
f(u) = u^2/2
u_minus = 2
u_plus = 1
lambda = 1/6
q = 1/10
lim(x, y) = max(0, min(x, y)) + min(0, max(x, y))
g(a, b, c, d) = f(b + lim(b - a, c - b)/2)
""", {"strides": []})
GRADES = 12  # two Euler steps of a four-point flux bound 5 + 1 rows, from both sides


def narrowed(row):
    return changed(lambda entry: [entry[0], entry[1] // 2, *entry[2:]], 1, "boxes", 1, row)


def without_cuts(text):
    """Each tree becomes a leaf."""
    kept = ""
    while text:
        kept, text, open_ends = kept + text[:GRADES] + ".", text[GRADES:], 1
        while open_ends:
            length, change = (1, -1) if text[0] == "." else (2, 1)
            text, open_ends = text[length:], open_ends + change
    return kept


class Strides(Case):
    def test_true(self):
        self.assertEqual(lines_of("strides")[0]["setup"]["stride"], 2)
        self.assertIn("\nExistence:", proof("strides")[1])
        self.expect(certificate("strides"), 0, "valid (", proof("strides")[1])

    def test_forged(self):
        for edit, words in [(narrowed(0), "may leave"), (narrowed(3), "may leave"),
                            (changed(without_cuts, 1, "cuts", 0), "may leave"),
                            (put(1, 0, "setup", "stride"), "fill the circle"),
                            (put(13, 0, "setup", "stride"), "too far"),
                            (put(0, 1, "steps"), "expected the keys")]:
            self.expect_invalid("strides", edit, words)

    def test_existence_needs_a_period_of_whole_strides(self):
        """With lambda = 2/9 the shock moves one cell in three steps."""
        header, record, _ = lines_of("strides")
        record.update(boxes=record["boxes"][:1] * 3, cuts=[""] * 3)
        method = strides.steps_or_strides(problem.Problem(header["problem"].replace("1/6", "2/9")),
                                          {**header["setup"], "frame": "2/3"}, [record])
        with self.assertRaisesRegex(intervals.Invalid, "2 does not divide the period 3"):
            with contextlib.redirect_stdout(io.StringIO()):
                recheck.compare_existence(method, True)

    def test_leaves_cover_the_box(self):
        tree, = cuts.read_trees("ij01.07..", 1, 2, 2)
        self.assertEqual(tree.grades, [2**-7, 2**-8])
        half = Fraction(1, 2)
        self.assertEqual([[(m - r, m + r) for m, r in part] for part in tree.leaves],
                         [[(-1, -half), (-1, 1)], [(-half, 1), (-1, half)],
                          [(-half, 1), (half, 1)]])

    def test_malformed_cuts(self):
        self.assertEqual(len(cuts.read_trees("i" + "02." * 127 + ".", 1, 1, 3)[0].leaves), 128)
        for text in ["", "i", ".", "I.", "i..", "i02.", "i0A..", "i0e..", "i2..", None,
                     "i" + "02." * 128 + "."]:
            with self.subTest(text), self.assertRaisesRegex(intervals.Invalid, "malformed cuts"):
                cuts.read_trees(text, 1, 1, 3)


if __name__ == "__main__":
    unittest.main()
