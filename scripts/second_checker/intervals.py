"""The two verdicts, and interval arithmetic. Inequalities are decided between exact rationals."""
from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from functools import partial, reduce
from typing import Any

from mpmath import iv, libmp

Interval = Any  # an iv.mpf
Ends = Any  # the two raw ends of one, as libmp's faster functions take them; None if undefined


class Invalid(Exception):
    """The certificate is malformed, or one of its claims was not confirmed."""


class NotCovered(Exception):
    """This checker cannot tell."""


def require(holds: object, complaint: str) -> None:
    if not holds:
        raise Invalid(complaint)


def span(lo: Fraction, hi: Fraction) -> Interval:
    return iv.make_mpf((libmp.from_rational(lo.numerator, lo.denominator, iv.prec, "f"),
                        libmp.from_rational(hi.numerator, hi.denominator, iv.prec, "c")))


def point(x: Fraction) -> Interval:
    return span(x, x)


def lower(x: Interval) -> Fraction:
    return Fraction(*map(int, libmp.to_rational(x._mpi_[0])))


def upper(x: Interval) -> Fraction:
    return Fraction(*map(int, libmp.to_rational(x._mpi_[1])))


def hull(xs: Iterable[Interval]) -> Interval:
    return iv.make_mpf(reduce(join, (x._mpi_ for x in xs)))


def plus_minus(x: Interval) -> Interval:
    return hull([x, -x])


def size(x: Interval) -> Fraction:
    return upper(abs(x))


def shown(x: Fraction, up: bool = True) -> str:
    context = Context(8, ROUND_CEILING if up else ROUND_FLOOR)
    return f"{context.divide(x.numerator, x.denominator):g}"


def least(a: Any, b: Any) -> Any:
    return a if libmp.mpf_le(a, b) else b


def greatest(a: Any, b: Any) -> Any:
    return b if libmp.mpf_le(a, b) else a


def join(a: Ends, b: Ends) -> Ends:
    return least(a[0], b[0]), greatest(a[1], b[1])


def sign(a: Ends) -> int:
    """The sign throughout the interval, or 0 if it holds zero."""
    return 1 if libmp.mpf_sign(a[0]) > 0 else -1 if libmp.mpf_sign(a[1]) < 0 else 0


def elementary(name: str, a: Ends, prec: int) -> Ends:
    """mpmath does not promise the last bit of these functions, so the result is widened."""
    if name == "log" and sign(a) <= 0 or name == "sqrt" and libmp.mpf_sign(a[0]) < 0:
        return None
    value = iv.make_mpf(getattr(libmp, "mpi_" + name)(a, prec + 20))
    return (value * (1 + plus_minus(point(Fraction(1, 2**prec)))))._mpi_


def kink_slope(condition: Ends, a: Ends, b: Ends, _: int) -> Ends:
    if libmp.mpf_sign(condition[0]) >= 0:
        return a
    return b if libmp.mpf_sign(condition[1]) <= 0 else join(a, b)


def either_side(switch: Ends, a: Ends, b: Ends, _: int) -> Ends:
    """Unlike a difference quotient, a linearisation may take either side where a switch is 0."""
    return (join(a, b), a, b)[sign(switch)]


def harmonic(x: Fraction, y: Fraction) -> Fraction:
    return 2 * x * y / (x + y) if x * y > 0 else Fraction(0)


def exact_ends(a: Ends) -> tuple[Fraction, Fraction]:
    return lower(iv.make_mpf(a)), upper(iv.make_mpf(a))


def harmonic_range(a: Ends, b: Ends, _: int) -> Ends:
    """It rises with both its arguments."""
    return span(*map(harmonic, exact_ends(a), exact_ends(b)))._mpi_


def share_range(a: Ends, b: Ends, _: int) -> Ends:
    """|a|/(|a| + |b|), which stands for all of [0, 1] at the origin."""
    (p, q), (r, s) = exact_ends(libmp.mpi_abs(a)), exact_ends(libmp.mpi_abs(b))
    return span(p and p / (p + s), q / (q + r) if r else Fraction(1))._mpi_


def helper_bound(reach: Ends, bound: Ends, *arguments: Any) -> Ends:
    """A helper, or a derivative of it, is within its bound while its arguments are in reach."""
    inside = all(libmp.mpf_le(libmp.mpi_abs(a)[1], reach[0]) for a in arguments[:-1])
    return (libmp.mpf_neg(bound[1]), bound[1]) if inside else None


ENCLOSURES: dict[str, Callable[..., Ends]] = {
    "+": libmp.mpi_add, "-": libmp.mpi_sub, "*": libmp.mpi_mul, "abs": libmp.mpi_abs,
    "/": lambda a, b, prec: libmp.mpi_div(a, b, prec) if sign(b) else None,
    "min": lambda a, b, _: (least(a[0], b[0]), least(a[1], b[1])),
    "max": lambda a, b, _: (greatest(a[0], b[0]), greatest(a[1], b[1])),
    "if": lambda condition, a, b, _: (None, a, b)[sign(condition) if condition else 0],
    "kink": kink_slope, "join": kink_slope, "sides": either_side,
    "harmonic": harmonic_range, "share": share_range,
    "unit": lambda _: (libmp.fzero, libmp.fone),
    "guard": lambda condition, a, _: a if sign(condition) > 0 else None,
    "pi": lambda _: (+iv.pi)._mpi_,
    **{name: partial(elementary, name) for name in ("sqrt", "exp", "log", "sin", "cos")}}
EXACT: dict[str, Callable[..., Fraction]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv,
    "abs": abs, "min": min, "max": max, "harmonic": harmonic}
