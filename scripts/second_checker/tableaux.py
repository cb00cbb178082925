"""Explicit Runge-Kutta methods. A tableau lists its rows from the second on, then the weights."""
from __future__ import annotations

from fractions import Fraction

Tableau = list[list[Fraction]]


def written(text: str) -> Tableau:
    return [[Fraction(a) for a in row.split()] for row in text.split(";")]


def low_storage(text: str) -> Tableau:
    """Stage i sets d = A_i d + dt F(u), and then u = u + B_i d."""
    d: list[Fraction] = []
    rows: Tableau = [[]]
    for a, b in written(text):
        d = [*(a * x for x in d), Fraction(1)]
        rows.append([u + b * x for u, x in zip([*rows[-1], Fraction(0)], d)])
    return rows[1:]


TABLEAUX = {
    "euler": written("1"), "ssprk2": written("1; 1/2 1/2"), "midpoint": written("1/2; 0 1"),
    "ssprk3": written("1; 1/4 1/4; 1/6 1/6 2/3"),
    "ssprk43": written("1/2; 1/2 1/2; 1/6 1/6 1/6; 1/6 1/6 1/6 1/2"),
    "rk4": written("1/2; 0 1/2; 0 0 1; 1/6 1/3 1/3 1/6"),
    "ssprk104": written(";".join([*("1/6 " * k for k in range(1, 5)),
                                  *("1/15 " * 5 + "1/6 " * k for k in range(5)), "1/10 " * 10])),
    "carpenter_kennedy": low_storage(
        "0 1432997174477/9575080441755;"
        "-567301805773/1357537059087 5161836677717/13612068292357;"
        "-2404267990393/2016746695238 1720146321549/2090206949498;"
        "-3550918686646/2091501179385 3134564353537/4481467310338;"
        "-1275806237668/842570457699 2277821191437/14882151754819")}


def shu_osher(tableau: Tableau, r: Fraction) -> Tableau:
    """Rows (gamma, b_0, b_1, ...): a stage is gamma x + the sum of b_k (r stage_k + H_k)."""
    rows = []
    for a in tableau:
        b = list(a)
        for k in reversed(range(len(a))):
            b[k] -= r * sum(b[m] * tableau[m - 1][k] for m in range(k + 1, len(a)))
        rows.append([1 - r * sum(b), *b])
    return rows


def damping(tableau: Tableau) -> Fraction:
    """The r of that form which keeps slopes narrow; up to four stages 0, the plain form."""
    def width(r: int) -> Fraction:
        w = [Fraction(1)]
        for gamma, *b in shu_osher(tableau, Fraction(r)):
            w.append(abs(gamma) + max(r + Fraction(1, 2), Fraction(3))
                     * sum(abs(x) * y for x, y in zip(b, w)))
        return w[-1]
    return Fraction(min(range(len(tableau), 0, -1), key=width) if len(tableau) > 4 else 0)


def stability_polynomial(tableau: Tableau) -> list[Fraction]:
    stages = [[Fraction(1)]]
    for row in tableau:
        stages.append([Fraction(1), *(Fraction(sum(a * s[k] for a, s in zip(row[k:], stages[k:])))
                                      for k in range(len(row)))])
    return stages[-1]
