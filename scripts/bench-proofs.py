#!/usr/bin/python3
"""Prints the tables of docs/performance.md on whole proofs: ratios between kinds of problem, the
stored proofs on standing shocks, and the growth of an audit with the window."""
import sys
import tempfile
from pathlib import Path

from measure import ROOT, Run, heading, prove, row, run

PROOFS, SURVEY = ROOT / "proofs", ROOT / "tests" / "survey" / "ordinary"
STANDING = ["euler-rusanov", "euler-hll", "euler-van-leer", "gas", "euler-hllc", "euler-roe",
            "euler-roe-unstable", "carbuncle-roe", "carbuncle-hllc", "euler-weno5-unstable",
            "euler-weno5-characteristic-unstable", "engquist-osher-naive-unstable",
            "euler-hll-odd-even", "euler-hll-mach-range"]
WINDOWS = [200, 400, 800, 1600]
# A small even term in Burgers' flux leaves the proof much as it is, so its cost shows alone.
TERMS = ["u^4", "cos(u)", "exp(u^2)", "log(1 + u^2)"]


def proved(problem: Path, certificate: Path, *settings: str) -> Run:
    proof = prove(problem, certificate, *settings, seconds=600)
    if not proof.succeeded:
        sys.exit(f"{problem.name}: {proof.answer['reason']}")
    return proof


def best_audit(certificate: Path) -> Run:
    audits = [run("audit", certificate, "--jobs", "2") for _ in range(3)]
    if not all(audit.succeeded for audit in audits):
        sys.exit("an audit failed")
    return min(audits, key=lambda audit: audit.cpu)


def weno_ratios(certificate: Path) -> None:
    standing = proved(PROOFS / "weno5.shock", certificate)
    print(heading("WENO5", "CPU s", "ratio", "MB"))
    for name, proof in [
            ("the catalogue's, standing", standing),
            ("from 1 to 0, speed 1/5", proved(SURVEY / "weno5-cat-10.shock", certificate)),
            ("from 1 to 0, speed √2/8",
             proved(SURVEY / "weno5-cat-10.shock", certificate, "lambda=sqrt(2)/4")),
            ("as printed, standing", proved(SURVEY / "weno5-fd-textbook.shock", certificate))]:
        print(row(name, proof.cpu, proof.cpu / standing.cpu, round(proof.megabytes)))


def flux_ratios(certificate: Path) -> None:
    print(heading("µs of audit a segment (ratio)", *(f"`{term}`" for term in TERMS)))
    problem = certificate.with_suffix(".shock")
    for name in ["lax-wendroff-range", "weno5"]:
        text, costs = (PROOFS / f"{name}.shock").read_text(), []
        for term in TERMS:
            problem.write_text(text.replace("u^2/2", f"u^2/2 + {term}/1000"))
            segments = proved(problem, certificate).answer["pieces"]
            costs.append(1e6 * best_audit(certificate).cpu / segments)
        print(row(f"`{name}`", *(f"{cost:.0f} ({cost / costs[0]:.1f})" for cost in costs)))


def standing_shocks(certificate: Path) -> None:
    print(heading("problem", "property", "prove s", "audit s", "MB", "kB"))
    for name in STANDING:
        proof = proved(PROOFS / f"{name}.shock", certificate)
        print(row(f"`{name}`", proof.answer["property"], proof.wall, best_audit(certificate).wall,
                  round(proof.megabytes), round(certificate.stat().st_size / 1000)))


def windows(certificate: Path) -> None:
    print(heading("CPU s of an audit", *(f"J = {window}" for window in WINDOWS)))
    for name in ["euler-hllc", "euler-van-leer", "carbuncle-roe"]:
        costs = []
        for window in WINDOWS:
            proved(PROOFS / f"{name}.shock", certificate, f"J={window}")
            costs.append(best_audit(certificate).cpu)
        print(row(f"`{name}`", *costs))


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for table in weno_ratios, flux_ratios, standing_shocks, windows:
            table(Path(scratch) / "bench.cert")
            print(flush=True)


if __name__ == "__main__":
    main()
