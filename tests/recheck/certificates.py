"""Makes, edits and rechecks certificates for the tests of the second checker."""
import contextlib
import io
import json
import os
import re
import subprocess
import sys
import tempfile
import unittest
from fractions import Fraction
from functools import cache
from pathlib import Path

sys.path.insert(0, "scripts")
import recheck  # noqa: E402

SHOCKCERT = os.environ.get("SHOCKCERT", "build/shockcert")
BURGERS = "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nlambda = 1/2\nscheme = modified_lax_friedrichs\n"
PROBLEMS = {}


def define(text, cases):
    """Names problems: the text, with each case's settings. Any other name is a stored proof."""
    PROBLEMS.update({name: (text, settings) for name, settings in cases.items()})


@cache
def proof(name):
    """The certificate and its statement."""
    text, settings = PROBLEMS[name]
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "problem.shock")
        source.write_text(text)
        words = [word for setting in settings for word in ("--set", setting)]
        statement = subprocess.check_output([SHOCKCERT, "prove", "--no-sign", source, *words])
        return source.with_suffix(".cert").read_text(), statement.decode()


def certificate(name):
    return proof(name)[0] if name in PROBLEMS else Path(f"proofs/{name}.cert").read_text()


def lines_of(name):
    return [json.loads(line) for line in certificate(name).splitlines()]


def run(text, encoding="utf-8", statement=None):
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()) as out:
        words = [f"{folder}/cert"]
        Path(words[0]).write_bytes(text.encode(encoding))
        if statement is not None:
            words += ["--statement", f"{folder}/statement"]
            Path(words[-1]).write_text(statement)
        return recheck.main(words), out.getvalue()


def replaced(old, new):
    def edit(lines):
        assert old in lines[0]["problem"]
        lines[0]["problem"] = lines[0]["problem"].replace(old, new)
    return edit


def without(index):
    def edit(lines):
        del lines[index]
        lines[-1]["end"] -= 1
    return edit


def changed(change, *path):
    def edit(lines):
        for key in path[:-1]:
            lines = lines[key]
        lines[path[-1]] = change(lines[path[-1]])
    return edit


def scaled(factor, *path):
    return changed(lambda value: str(Fraction(value) * Fraction(factor)), *path)


def put(value, *path):
    def edit(lines):
        for key in path[:-1]:
            lines = lines[key]
        lines[path[-1]] = value
    return edit


def defined(*definitions):
    """Adds lines to the problem, in place of any with the same names."""
    def edit(lines):
        named = {re.match(r"\w+", line)[0]: line
                 for line in [*lines[0]["problem"].splitlines(), *definitions]}
        lines[0]["problem"] = "".join(named[name] + "\n" for name in sorted(named))
    return edit


def doubled(times, *path):
    """Scales dyadic lists by a power of two."""
    return changed(lambda rows: [[e + times, *rest] for e, *rest in rows], *path)


def both(*edits):
    def edit(lines):
        for one in edits:
            one(lines)
    return edit


class Case(unittest.TestCase):
    def expect(self, text, status, words, statement=None):
        found, output = run(text, statement=statement)
        self.assertEqual(found, status, output)
        self.assertIn(words, output.splitlines()[-1])

    def expect_edited(self, name, edit, status, words, statement=None):
        with self.subTest(name=name, words=words):
            lines = lines_of(name)
            edit(lines)
            self.expect("".join(json.dumps(line) + "\n" for line in lines), status, words,
                        statement)

    def expect_invalid(self, name, edit, words):
        self.expect_edited(name, edit, 1, words)

    def expect_valid(self, *names):
        for name in names:
            with self.subTest(name):
                self.expect(certificate(name), 0, "valid (")
