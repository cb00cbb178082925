#!/usr/bin/python3
"""Rechecks a shockcert certificate on mpmath's intervals, sharing nothing with the C checker.

Covered: stable shocks by segments, by Jiang and Yu's method and at any speed; trapping; existence,
instability and linear stability, for systems too; every time method.

Not covered: the bounded-domain models (duct, p_system, airfoil); rewritten limiters and weights;
`conjugate`; some other formulas, which docs/second-checker.md lists; signatures.

Exit status: 0 valid, 1 invalid, 2 bad usage or not covered.
"""
from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Callable
from typing import Any

from second_checker.eigenpair import Eigenpair
from second_checker.existence import Existence
from second_checker.intervals import Invalid, NotCovered, require, shown
from second_checker.jiang_yu import JiangYu
from second_checker.linear import Linear
from second_checker.method import (Method, confirm, fields, integer, optional, rational,
                                   require_sense)
from second_checker.problem import Problem
from second_checker.segments import Segments
from second_checker.trapping import Trapping
from second_checker.travelling import Travelling

METHODS: dict[str, Callable[[Problem, Any, list[Any]], Method]] = {
    "jiang_yu": JiangYu, "segments": Segments, "travelling": Travelling, "trapping": Trapping,
    "inverse": Existence, "eigenpair": Eigenpair, "linear": Linear}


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


def recheck(content: bytes) -> None:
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
    if (rewrite := optional(setup, "rewrite")) is not None:
        if integer(rewrite, 1, 2**63) > 2:
            raise NotCovered(f"the rewriting rules of version {rewrite}")
        if name != "jiang_yu":
            problem.rewrite(drops_tolerance=rewrite == 2)
    try:
        method = METHODS[name](problem, setup, records)
        require((claim, integer(pieces, 1, 2**63)) == (method.claim, method.pieces),
                f"the trailer should claim {method.claim} in {method.pieces} {method.unit}")
        own = method.check(stored)
        confirm(stored, own)
    except Invalid as failure:
        if rewrite is None:
            raise
        raise NotCovered(f"this checker rewrites less of g than the prover, and finds: {failure}"
                         ) from None
    require_sense(stored, own)
    if problem.is_extended:
        print("Where the written g divides by zero, this is about its continuous extension.")
    print(f"Claim: {method.proves} ({claim}), by {name}; {method.unit}: {pieces}; "
          f"alpha = {method.alpha}, beta = {method.beta}\n    {'bound':18}{'own':16}stored")
    for key, value in own.items():
        print(f"    {key:18}{shown(value, not key.endswith('_min')):16}{bounds[key]:16}confirmed")


def main(words: list[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("certificate")
    path = parser.parse_args(words).certificate
    sys.setrecursionlimit(5000)
    try:
        with open(path, "rb") as file:
            recheck(file.read())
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
