"""The second checker on pieces whose kinks are split (docs/theory/kinks.md)."""
import unittest
from fractions import Fraction

from certificates import BURGERS, Case, both, define, doubled, lines_of, put, replaced, scaled
from second_checker import intervals, kinks
from second_checker.response import FIXED

# At q = 0 the middle cell is 0, where this viscosity has a kink that is too strong for the hull.
define("f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nlambda = 1/2\nq = 0\n"
       "g(a, b) = (f(a) + f(b))/2 - (b - a)*(0.6 - min(1/4, min(abs(a), abs(b)))/2)\n",
       {"split": []})
define(BURGERS, {"unsplit flow": ["time=semi_discrete", "q=1/4"],
                 "unsplit range": ["q=[1/4, 1/3]"],
                 "unsplit travelling": ["method=travelling"]})


def interval(lo, hi):
    return intervals.span(Fraction(lo), Fraction(hi))


class Kinks(Case):
    def assert_near(self, value, exact):
        self.assertAlmostEqual(float(value), exact, delta=0.01 * exact)

    def test_a_split_piece_is_valid(self):
        self.assertEqual(lines_of("split")[1]["kinks"], 1)
        self.expect_valid("split")

    def test_forged_pieces_are_invalid(self):
        for edit, words in [(lambda lines: lines[1].pop("kinks"), "z + Y"),
                            (replaced("0.6 - ", "0.61 - "), "z + Y"),
                            (doubled(1, 1, "path"), "z + Y"),
                            (doubled(6, 1, "radius"), "z + Y"),
                            (scaled("0.999", -1, "bounds", "contraction_max"), "contraction_max"),
                            (scaled("0.98", -1, "bounds", "inequality_max"), "inequality_max"),
                            (scaled("1.1", -1, "bounds", "radius_min"), "radius_min")]:
            self.expect_invalid("split", edit, words)

    def test_splitting_stays_where_it_is_proved(self):
        split = put(1, 1, "kinks")
        for value in 0, 2, True:
            self.expect_invalid("split", put(value, 1, "kinks"), "from 1 to 1")
        self.expect_invalid("unsplit flow", split, "not allowed with an euler_step")
        self.expect_invalid("unsplit range", both(split, put(2, 1, "q", "cells")), "one cell")
        self.expect_invalid("unsplit travelling", put(1, 1, "pieces", 0, "kinks"), "a bad piece")

    def test_a_row_is_split_along_its_switch(self):
        """The row is (1/2, -1/2, 0) or (0, -1/2, 1/2): (1/4, -1/2, 1/4) +- (1, 0, -1)/4."""
        found = kinks.split_row(
            [interval(0, "1/2"), interval("-1/2", "-1/2"), interval(0, "1/2")],
            lambda d: intervals.hull([(d[0] - d[1]) / 2, (d[2] - d[1]) / 2]))
        self.assertEqual(found, ([0.25, -0.5, 0.25], [1, 0, -1], Fraction(1, 4)))

    def test_a_term_keeps_what_its_middles_leave_over(self):
        first = kinks.Term({0: interval(1, 3)}, 0, 1)
        self.assert_near(first.slack / FIXED, 1 / 3)
        second = kinks.Term({-1: interval(1, 3), 1: interval(-3, -1), first: interval(-2, 0)}, 1, 5)
        self.assertEqual((second.size, second.reads, second.earlier),
                         (8, {-4: FIXED // 4, 6: -FIXED // 4}, {first: FIXED // 4}))
        self.assert_near(second.slack / FIXED, 1 / 8 + 1 / 8 + 1 / 12)
        self.assert_near(second.feed(0, -3 * FIXED, -FIXED) / FIXED, 1 + 3 / 3)
        self.assertEqual(second.feeds, {0: -2 * FIXED})

    def test_a_term_feeds_back_to_itself(self):
        """v' = v/2 + w/4 + d with |w| <= |v|, so v tends to 4 d at worst.

        The term's S is 2 and its loop 1/2, so closed its S is 4 and its M is 2. The row takes 2
        steps, with S = 3/2 and g = 3/8. In the second case the term acts through a later one.
        """
        for count in 1, 2:
            terms = [kinks.Term({0: interval(1, 1)}, 0, 1)]
            if count == 2:
                terms.append(kinks.Term({terms[0]: interval(1, 1)}, 0, 1))
            terms[-1].feed(0, FIXED // 4, FIXED // 4)
            t0 = {j: {0: FIXED // 2} for j in (-1, 0, 1)}
            row = kinks.responses_with(terms, t0, 1, 1, 100)[0]
            gain = row.times({0: FIXED})
            self.assert_near(gain, 3 / 2 + 4 * 3 / 8)
            self.assertGreaterEqual(gain / (1 - row.z({0: 0})), 4)
            self.assert_near(row.largest / FIXED, 1 / 2 + 2 * 3 / 8)
            self.assertEqual(row.steps, 2 + 8 * 9 * count)

    def test_a_loop_that_never_dies_counts_in_full(self):
        term = kinks.Term({0: interval(1, 1)}, 0, 1)
        term.feed(0, FIXED, FIXED)
        row = kinks.responses_with([term], {j: {0: 0} for j in (-1, 0, 1)}, 1, 1, 100)[0]
        self.assertEqual(row.z({0: 0}), 1)


if __name__ == "__main__":
    unittest.main()
