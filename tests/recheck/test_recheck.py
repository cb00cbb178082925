"""The second checker confirms small certificates, and names what is wrong with tampered ones."""
import json
import subprocess
import tempfile
import textwrap
import unittest
from fractions import Fraction
from pathlib import Path

from certificates import (BURGERS, Case, SHOCKCERT, certificate, changed, define, lines_of,
                          replaced, run, scaled, without)
from second_checker import formulas, intervals, jiang_yu, problem, segments

SETTINGS = {
    "profile": [],
    "several steps": ["scheme=lax_wendroff", "lambda=1/5", "q=1/4"],
    "runge-kutta": ["time=rk4", "samples=2"],
    "moving": ["u_minus=2", "u_plus=0", "scheme=rusanov", "lambda=1/3", "q=1/10"],
    "kinks": ["scheme=rusanov", "q=[1/4, 1/3]"],
    "range": ["lambda=[0.49, 0.51]", "q=1/4"],
    "end states": ["u_minus=[1, 1.002]", "u_plus=-u_minus", "q=1/3"],
    "exponential": ["f(u)=(exp(u) + exp(-u))/2", "q=1/4"],
    "paper's shocks": ["method=jiang_yu", "scheme=lax_wendroff", "samples=2"],
    "paper's range": ["method=jiang_yu", "q=[0.25, 0.26]"],
    "slow": ["method=jiang_yu", "q=1/4", "alpha=1.00000005", "beta=1.00000005"],
    "sonic": ["scheme=engquist_osher", "q=1/3"],
    "cubic": ["f(u)=u^2/2 + (u^3 - u)/20", "scheme=engquist_osher", "q=1/3"],
}
define(BURGERS, SETTINGS)
PAPER = "jiang-yu-modified-lax-friedrichs"
TAMPERED = [
    ("profile", replaced("lambda = 1/2", "lambda = 1/4"), "z + Y"),
    ("profile", replaced("lambda = 1/2", "lambda = -1/2"), "not positive"),
    ("profile", replaced("u_plus = -1", "u_plus = -1 + 1e-30"), "jump condition"),
    ("profile", replaced("(3*lambda)", "(3*lambda) + 1e-30*(a^2 - 1)"), "f(u) is false"),
    ("profile", replaced("(3*lambda)", "(3*lambda) + 0/(a - 0.9)"), "undefined"),
    ("profile", replaced("u_minus", "tme = 1\nu_minus"), "without use"),
    ("profile", without(1), "do not fill"),
    ("profile", without(3), "do not fill"),
    ("profile", without(-2), "do not fill"),
    ("profile", changed(lambda rows: [[e - 8, m] for e, m in rows], 1, "radius"), "z + Y"),
    ("profile", changed(lambda rows: [[e + 8, m] for e, m in rows], 1, "radius"), "z + Y"),
    ("profile", changed(lambda rows: [[0]] * len(rows), 1, "path"), "z + Y"),
    ("profile", scaled(3, 0, "setup", "alpha"), "z + Y"),
    ("profile", changed(lambda n: n + 1, -1, "pieces"), "trailer"),
    ("several steps", changed(lambda _: 1, 1, "steps"), "z + Y"),
    ("runge-kutta", without(2), "not the claimed q"),
    ("runge-kutta", changed(lambda _: "profile", -1, "claim"), "trailer"),
    ("range", replaced("51/100", "3/5"), "strips do not fill"),
    (PAPER, replaced("(3*lambda)", "(4*lambda)"), "residual"),
    (PAPER, replaced("(3*lambda)", "(3*lambda) + 0*abs(a)"), "kink"),
    (PAPER, replaced("u_minus", "time = rk4\nu_minus"), "rk4"),
    (PAPER, replaced("M = 10000", "M = 20000"), "M differs"),
    (PAPER, without(5), "should come next"),
    (PAPER, without(-2), "samples end"),
    (PAPER, scaled("1/10", 0, "setup", "sigma"), "is not below"),
    (PAPER, scaled("1e-6", 0, "setup", "Y"), "residual"),
    (PAPER, scaled("0.99", 0, "setup", "gamma1"), "order 1 of g"),
    (PAPER, scaled("0.99", 0, "setup", "gamma2"), "order 2 of g"),
    (PAPER, scaled("0.99", 0, "setup", "lo"), "leaves the cube"),
    (PAPER, scaled("0.99", 0, "setup", "hi"), "leaves the cube"),
    ("jiang-yu-weno3", scaled("1/4", 0, "setup", "helpers", 0, "value"), "order 0 of psi"),
]


class Recheck(Case):
    def test_true_certificates_are_valid(self):
        self.expect_valid(*SETTINGS.keys() - {"cubic"}, PAPER)
        for end in "\r\n", "\r":
            self.expect(certificate("exponential").replace("\n", end), 0, "valid (")

    def test_a_re_encoded_certificate_is_valid(self):
        for encoding in "utf-8-sig", "utf-16", "utf-16-be", "utf-32-le":
            self.assertEqual(run(certificate("exponential"), encoding)[0], 0, encoding)

    def test_the_page_shows_true_output(self):
        page = Path("docs/second-checker.md").read_text()
        sample = page[page.index("    Claim:"):].split("\n\n")[0]
        self.assertIn(textwrap.dedent(sample), run(certificate("moving-shock"))[1])

    def test_tampered_certificates_are_invalid(self):
        for case in TAMPERED:
            self.expect_invalid(*case)

    def test_each_false_bound_is_named(self):
        for name in "kinks", "paper's shocks":
            for bound in lines_of(name)[-1]["bounds"]:
                factor = "1.2" if bound.endswith("_min") else "0.8"
                self.expect_invalid(name, scaled(factor, -1, "bounds", bound), f"stored {bound}")

    def test_both_checkers_accept_the_same_trailers(self):
        for name, bound, value, status in [
                ("kinks", "inequality_max", "7", 1), ("kinks", "inequality_max", "1", 1),
                ("kinks", "contraction_max", "5", 1), ("kinks", "contraction_max", "1", 1),
                ("kinks", "radius_min", "-1", 1), ("kinks", "radius_min", "0", 1),
                ("kinks", "radius_min", "0." + "0" * 78 + "1", 1),
                ("kinks", "contraction_max", "9999/10000", 0), ("kinks", "radius_min", "+1E-70", 0),
                ("paper's shocks", "contraction_max", "1", 1),
                ("paper's shocks", "left_max", "1", 1),
                (PAPER, "left_max", "0.0002874302", 1),
                ("paper's shocks", "basin_min", "0", 1), ("paper's shocks", "gamma1", "1e9", 0),
                ("slow", "contraction_max", "1", 0), ("slow", "contraction_max", "1.01", 1)]:
            with self.subTest(name=name, bound=bound, value=value):
                lines = lines_of(name)
                lines[-1]["bounds"][bound] = value
                text = "".join(json.dumps(line) + "\n" for line in lines)
                self.expect(text, status, "invalid: " if status else "valid (")
                with tempfile.NamedTemporaryFile() as file:
                    Path(file.name).write_text(text)
                    audit = subprocess.run([SHOCKCERT, "audit", file.name], capture_output=True)
                self.assertEqual(audit.returncode, status)

    def test_damaged_files_are_invalid(self):
        text = certificate("profile")
        for damaged in ["", text[:-1], text[:len(text) // 2], text[:text.rindex('{"end"')],
                        text + "\n", text.replace('"J":', '"J":1,"J":'),
                        text.replace('"precision":53', '"precision":NaN')]:
            self.expect(damaged, 1, "invalid: ")

    def test_other_kinds_are_not_covered(self):
        self.expect(certificate("cubic"), 2, "not covered: `sonic`")
        self.expect(certificate("p-system"), 2, "not covered: ")
        for words, status in [(["--help"], 0), ([], 2), (["proofs/absent.cert"], 2)]:
            result = subprocess.run(["scripts/recheck.py", *words], capture_output=True, text=True)
            self.assertEqual(result.returncode, status)
            self.assertEqual("Not covered" in result.stdout, status == 0)

    def test_every_seam_must_glue(self):
        """True pieces always glue, so here one candidate moves just as it is compared."""
        header, *records, _ = lines_of("profile")
        for seam in "1/2", "1":
            class Moved(segments.Segments):
                def glue(self, first, second, wrap):
                    if first.q.hi == Fraction(seam):
                        second.path[0, 0][0] += 3 * max(first.radius(0, 0), second.radius(0, 0))
                    super().glue(first, second, wrap)
            with self.assertRaisesRegex(intervals.Invalid, f"do not glue at q = {seam}$"):
                Moved(problem.Problem(header["problem"]), header["setup"], records).check({})

    def test_every_sample_must_glue(self):
        header, *records, trailer = lines_of(PAPER)
        stored = {name: Fraction(value) for name, value in trailer["bounds"].items()}
        method = jiang_yu.JiangYu(problem.Problem(header["problem"]), header["setup"], records)
        with self.assertRaisesRegex(intervals.Invalid, "do not glue"):
            method.check_run(method.runs[0], method.runs[2], stored)
        del method.runs[0]
        with self.assertRaisesRegex(intervals.Invalid, "sample 10000: .* do not glue"):
            method.check_run(method.runs[-1], None, stored)

    def test_derivatives_match_closed_forms(self):
        for formula, slope in [("sqrt(u)", "1/4"), ("u^(-2)", "-1/32"), ("u^(3/2)", "3"),
                               ("log(u)", "1/4"), ("exp(2*u - 8)", "2"), ("(2*u)^(1/3)", "1/6"),
                               ("sin(pi*u)/pi", "1"), ("cos(pi*u/8)/pi", "-1/8"),
                               ("u/(u + 1)", "1/25"), ("abs(1 - u)", "1"), ("min(u, 2*u, 9)", "1"),
                               ("max(u, 2*u)", "2"), ("if(u < 5, 3*u, log(-u))", "3")]:
            with self.subTest(formula):
                u = formulas.variable("u")
                f = problem.Problem(f"f(u) = {formula}\ng(a, b) = f(a)\nlambda = 1\n"
                                    "u_minus = 1\nu_plus = 2\n")("f", u)
                program = formulas.Program([u], [formulas.derivative(f, {u: formulas.ONE})])
                value, = program([intervals.point(Fraction(4))])
                lo, hi = intervals.lower(value), intervals.upper(value)
                self.assertTrue(lo <= Fraction(slope) <= hi < lo + Fraction(1, 10**12))


if __name__ == "__main__":
    unittest.main()
