#!/usr/bin/python3
"""Rechecks a shockcert certificate on mpmath's intervals, sharing nothing with the C checker.

Covered: the methods `jiang_yu` and `segments`, with Runge-Kutta steps, moving shocks, kinks and
ranges.

Not covered: the bounded-domain models (duct, p_system, airfoil); formulas with `conjugate`,
`sonic`, `sonic_points` or the derivative of a kink; consistency or a jump condition that needs
more than the algebra of fractions; signatures.

Exit status: 0 valid, 1 invalid, 2 bad usage or not covered.
"""
from __future__ import annotations

import argparse
import json
import sys
from typing import Any

from second_checker.intervals import Invalid, NotCovered, require, shown
from second_checker.jiang_yu import JiangYu
from second_checker.method import confirm, fields, integer, rational, require_sense
from second_checker.problem import Problem
from second_checker.segments import Segments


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
    if integer(version, 1, 2**63) != 1 or name not in ("jiang_yu", "segments"):
        raise NotCovered(f"certificates of version {version} by the method {name!a}")
    end, claim, pieces, bounds = fields(trailer, "end claim pieces bounds")
    require(integer(end, 1, 2**63) == len(records), "the trailer miscounts the records")
    require(type(bounds) is dict, "the bounds are not an object")
    stored = {key: rational(value) for key, value in bounds.items()}
    require(all(len(value) <= 80 for value in bounds.values()), "a bound is over 80 characters")
    require_sense(stored, stored)
    problem = Problem(text)
    require(problem.words["method"] == name, "the problem selects another method")
    print("Problem:\n    " + text[:-1].replace("\n", "\n    "), flush=True)
    method = (JiangYu if name == "jiang_yu" else Segments)(problem, setup, records)
    require((claim, integer(pieces, 1, 2**63)) == (method.claim, method.pieces),
            f"the trailer should claim {method.claim} in {method.pieces} pieces")
    own = method.check(stored)
    confirm(stored, own)
    require_sense(stored, own)
    print(f"Claim: {claim}, by {name}, in {pieces} pieces; alpha = {method.alpha}, "
          f"beta = {method.beta}\n    {'bound':18}{'own':16}stored")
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
    except (NotCovered, RecursionError, ValueError, OSError) as failure:
        print(f"{'not read' if isinstance(failure, OSError) else 'not covered'}: {failure}")
        return 2
    print("valid (a signature, if any, was not checked)")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
