#!/usr/bin/python3
"""Rechecks a shockcert certificate on mpmath's intervals, sharing nothing with the C checker.

Covered: stable shocks by segments, by Jiang and Yu's method and at any speed; trapping; existence,
instability and linear stability, for systems too; every time method.

Not covered: the bounded-domain models (duct, p_system, airfoil); `conjugate`; some other formulas,
which docs/second-checker.md lists; signatures.

Exit status: 0 valid, 1 invalid, 2 bad usage or not covered.
"""
from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from second_checker.eigenpair import Eigenpair
from second_checker.existence import Existence
from second_checker.intervals import Invalid, NotCovered, require, shown
from second_checker.jiang_yu import JiangYu
from second_checker.linear import Linear
from second_checker.method import (Method, confirm, fields, integer, optional, rational,
                                   require_sense)
from second_checker.problem import Problem
from second_checker.rewriting import Rewriter
from second_checker.segments import Segments
from second_checker.strides import steps_or_strides
from second_checker.trapping import Trapping
from second_checker.travelling import Travelling

METHODS: dict[str, Callable[[Problem, Any, list[Any]], Method]] = {
    "jiang_yu": JiangYu, "segments": Segments, "travelling": Travelling,
    "trapping": steps_or_strides, "inverse": Existence, "eigenpair": Eigenpair, "linear": Linear}
TOLERANCE = "WARNING, tolerance"


def read_lines(content: bytes) -> list[Any]:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(pairs)) == len(pairs), "a key is repeated")
        return dict(pairs)
    try:
        content = content.decode(json.detect_encoding(content)).encode()
    except UnicodeError as error:
        raise Invalid(f"the file is not text: {error}") from None
    *lines, rest = content.split(b"\n" if b"\n" in content else b"\r")
    require(not rest and len(lines) >= 2, "the file is cut short")
    try:
        return [json.loads(line.decode(), object_pairs_hook=unique) for line in lines]
    except ValueError as error:
        raise Invalid(f"a line is not JSON: {error}") from None


def compare_caveats(method: Method, rewriter: Rewriter | None, statement: str | None) -> None:
    """Prints how the theorem's scheme differs from the written one. The statement must say so."""
    def says(start: str) -> bool:
        return any(line.startswith(start) for line in (statement or "").splitlines())
    dropped = rewriter and rewriter.drops_tolerance
    for needed, start, text in [
            (dropped, TOLERANCE, "this is about g with the tolerance of its guard set to 0."),
            (rewriter and rewriter.is_extended, "Division by zero",
             "where the written g divides by zero, this is about a cancelled form.")]:
        if needed:
            print(f"{start}: {text}")
            require(statement is None or says(start), f"the statement lacks the line `{start}`")
    if says(TOLERANCE) and not dropped:
        raise NotCovered("the statement drops a tolerance, and this checker confirms g as written")
    if method.may_jump:
        print("Existence is not confirmed, since g may jump.")
        if says("Existence:"):
            raise NotCovered("the statement claims existence, but g may jump")
    elif isinstance(method, Trapping):
        compare_existence(method, says("Existence:"))


def compare_existence(method: Trapping, is_claimed: bool) -> None:
    """For a continuous g. It needs a period that is a whole number of strides."""
    if (period := method.period()) is None:
        print("Existence is not confirmed, since the speed is not shown to be a fraction.")
        if is_claimed:
            raise NotCovered("the statement claims existence, but the speed may be no fraction")
    elif period % method.stride:
        reason = f"the stride {method.stride} does not divide the period {period}"
        print(f"Existence is not confirmed, since {reason}.")
        require(not is_claimed, f"the statement claims existence, but {reason}")
    else:
        print(f"Existence is confirmed, with the period {period}.")


def recheck(content: bytes, statement: str | None = None) -> None:
    """Returns only if the certificate is valid."""
    header, *records, trailer = read_lines(content)
    form, version, text, name, setup = fields(header, "format version problem method setup")
    require(form == "shockcert" and type(text) is str, "this is not a certificate")
    if integer(version, 1, 2**63) != 1 or name not in list(METHODS):
        raise NotCovered(f"certificates of version {version} by the method {name!a}")
    end, claim, pieces, bounds = fields(trailer, "end claim pieces bounds")
    require(integer(end, 1, 2**63) == len(records), "the trailer miscounts the records")
    require(type(bounds) is dict, "the bounds are not an object")
    stored = {key: rational(value) for key, value in bounds.items()}
    require(all(len(value) <= 80 for value in bounds.values()), "a bound is over 80 characters")
    require_sense(stored, stored)
    problem = Problem(text)
    require(problem.method == name or not problem.method and name != "jiang_yu",
            "the problem selects another method")
    print("Problem:\n    " + text[:-1].replace("\n", "\n    "), flush=True)
    rewriter = None
    if (rewrite := optional(setup, "rewrite")) is not None:
        if integer(rewrite, 1, 2**63) > 2:
            raise NotCovered(f"the rewriting rules of version {rewrite}")
        if name != "jiang_yu":
            rewriter = problem.rewrite(may_drop_tolerance=rewrite == 2)
    method = METHODS[name](problem, setup, records)
    require((claim, integer(pieces, 1, 2**63)) == (method.claim, method.pieces),
            f"the trailer should claim {method.claim} in {method.pieces} {method.unit}")
    try:
        own = method.check(stored)
        confirm(stored, own)
    except Invalid as failure:
        if not rewriter or rewriter.is_changed and not rewriter.is_rough:
            raise
        raise NotCovered(f"the prover may rewrite more of g than this checker, which finds: "
                         f"{failure}") from None
    require_sense(stored, own)
    compare_caveats(method, rewriter, statement)
    print(f"Claim: {method.proves} ({claim}), by {name}; {method.unit}: {pieces}; "
          f"alpha = {method.alpha}, beta = {method.beta}\n    {'bound':18}{'own':16}stored")
    for key, value in own.items():
        print(f"    {key:18}{shown(value, not key.endswith('_min')):16}{bounds[key]:16}confirmed")


def main(words: list[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("certificate")
    parser.add_argument("--statement", metavar="FILE", help="the output of `shockcert audit`, "
                        "to check its lines on tolerance, division by zero and existence")
    options = parser.parse_args(words)
    sys.setrecursionlimit(5000)
    try:
        recheck(Path(options.certificate).read_bytes(),
                None if options.statement is None else Path(options.statement).read_text("utf-8"))
    except Invalid as failure:
        print(f"invalid: {failure}")
        return 1
    except (NotCovered, RecursionError, ArithmeticError, ValueError, OSError) as failure:
        print(f"{'not read' if isinstance(failure, OSError) else 'not covered'}: {failure}")
        return 2
    print("valid (a signature, if any, was not checked)")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
