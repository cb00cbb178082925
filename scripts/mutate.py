#!/usr/bin/python3
"""Removes or flips each comparison, guard and rounding direction in the checker's mathematics and
verdict, one at a time, and names a test that fails for it. Exits with 1 if a mutant survives that
is not listed in scripts/mutation/accepted/, or if an entry there is stale.

That folder has a file for each folder of the checker. An entry is an indented line under its
reason: "FILE FUNCTION: CODE => CHANGE" as --list prints it. Without "=> CHANGE" it stands for every
mutant of that code, and without "CODE" too for all of the function."""

import argparse
import hashlib
import json
import math
import os
import re
import resource
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

CHECKER = Path("src/trusted")
PARTS = Path("scripts/mutation")
BUILD = Path(os.environ.get("BUILD", "build"))
SCRATCH = BUILD / "mutate"
MUTATED = ["expr", "exact", "rewrite", "scheme", "proof", "cert"]
WORDING = {"statement", "describe"}

# ---- Finding the mutants

TOKEN = re.compile(r"""/\*.*?\*/|^\#.*?$|("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\w+|->|<<|>>"""
                   r"""|&&|\|\||[-+*/^|&<>=!]=|\S)""", re.S | re.M)
FUNCTION = re.compile(r"^(\w[^\n(;=]*?)(\w+)\([^{;]*\) \{$.*?^\}", re.S | re.M)
RELATIONS = {"<", "<=", ">", ">=", "==", "!="}
LOOSER = {"&&", "||", "?", ":", ",", ";", "=", "+=", "-=", "^=", "|=", "&=", "return", "else"}
OPENING, CLOSING = {"(", "[", "{"}, {")", "]", "}"}
PREDICATE = re.compile(r"isfinite|isnan|(arb|arf|mag|fmpq|fmpz)(_mpoly|_poly)?_"
                       r"(lt|le|gt|ge|eq|ne|overlaps|(is|equal|contains)(_\w+)?)")
PAIRS = [("ARF_RND_FLOOR", "ARF_RND_CEIL"), ("ARF_RND_DOWN", "ARF_RND_UP"),
         ("ROUND_DOWN", "ROUND_UP"), ("arb_get_lbound_arf", "arb_get_ubound_arf"),
         ("arb_get_mag_lower", "arb_get_mag"), ("mag_set_d_lower", "mag_set_d"),
         ("mag_mul_lower", "mag_mul"), ("fmpz_fdiv_q", "fmpz_cdiv_q"), ("fmin", "fmax"),
         ("FLINT_MIN", "FLINT_MAX"), ("arb_min", "arb_max"), ("arf_min", "arf_max"),
         ("mag_min", "mag_max"), ("->min", "->max")]
REPLACEMENTS = {**dict(PAIRS), **{b: a for a, b in PAIRS},
                "round_up": "", "nextafter": "0 + fmax", "fabs": "", "arb_abs": "arb_set",
                "arb_union": "arb_max", "->abs": "->copy", "->hull": "->max"}


@dataclass
class Site:
    """An expression, and the mutants made of it."""
    start: int
    end: int
    changes: list[str]
    opening: str  # goes before it; @ stands for the number of its first mutant


@dataclass
class Mutant:
    number: int
    path: Path
    line: int
    function: str
    code: str
    change: str
    version: str  # of its file

    def names(self) -> list[str]:
        """Its own name, and then the entries that accept it along with others."""
        place = f"{self.path.relative_to(CHECKER)} {self.function}:"
        return [f"{place} {self.code} => {self.change}", f"{place} {self.code}", place]


class Body:
    """The tokens of one function's body."""

    def __init__(self, function: re.Match[str]) -> None:
        self.text = function.string
        first = self.text.index(") {\n", function.start()) + 2
        self.tokens = [t for t in TOKEN.finditer(self.text, first, function.end()) if t[1]]
        self.words = [t[1] for t in self.tokens]
        self.partner: dict[int, int] = {}
        stack = []
        for i, word in enumerate(self.words):
            if word in OPENING:
                stack.append(i)
            elif word in CLOSING:
                self.partner[i] = stack.pop()
                self.partner[self.partner[i]] = i

    def operand_end(self, i: int, step: int) -> int:
        """The farthest token of the operand on one side of the relation at i."""
        inward, outward = (OPENING, CLOSING) if step > 0 else (CLOSING, OPENING)
        while self.words[i + step] not in LOOSER | outward:
            i = self.partner[i + step] if self.words[i + step] in inward else i + step
        return i

    def arguments(self, callee: str) -> set[int]:
        """The tokens within the brackets after each word that matches."""
        return {k for i, word in enumerate(self.words)
                if re.fullmatch(callee, word) and self.words[i + 1] == "("
                for k in range(i + 2, self.partner[i + 1])}

    def site(self, first: int, last: int, changes: list[str], opening: str) -> Site:
        return Site(self.tokens[first].start(), self.tokens[last].end(), changes, opening)

    def replaced(self, first: int, last: int, i: int, word: str, change: str) -> Site:
        """The expression first..last, with `word` for its token i."""
        other = (self.text[self.tokens[first].start():self.tokens[i].start()] + word +
                 self.text[self.tokens[i].end():self.tokens[last].end()])
        return self.site(first, last, [change], f"(mutant_on(@) ? {other} : ")

    def sites(self, guards: set[str]) -> Iterator[Site]:
        words = self.words
        messages, loops = self.arguments(r"fault_\w+|assert"), self.arguments("for|while")
        for i, word in enumerate(words[:-1]):
            if i in messages:
                continue
            member = words[i - 1] == "->"
            call = words[i + 1] == "("
            first, last = i, self.partner[i + 1] if call else i
            while words[first - 1] in ("->", "."):
                first -= 2
            if word in RELATIONS:
                first, last = self.operand_end(i, -1), self.operand_end(i, 1)
            if word in RELATIONS or PREDICATE.fullmatch(word):
                yield (self.site(first, last, ["flipped"], "mutant_flip(@, !!") if i in loops else
                       self.site(first, last, ["true", "false", "flipped"], "mutant_test(@, !!"))
            elif word in guards and call and not member:
                discarded = words[first - 1] in (";", "{", "}", ")") and words[last + 1] == ";"
                if not discarded:
                    yield self.site(first, last, ["ignored"], "mutant_pass(@, ")
            elif (new := REPLACEMENTS.get("->" * member + word)) is not None:
                new = new.removeprefix("->")
                yield self.replaced(first, last, i, new, new if new.isidentifier() else "removed")
            elif word == "vec_span" and words[last + 1] == ".":
                new = "lo" if words[last + 2] == "hi" else "hi"
                yield self.replaced(first, last + 2, last + 2, new, new)


def find_guards(texts: dict[Path, str]) -> dict[Path, set[str]]:
    """For each file, the functions it can call whose result says whether something holds. Those
    that can only run out of memory are not among them."""
    functions = [(path, f) for path, text in texts.items() for f in FUNCTION.finditer(text)
                 if f[1].endswith("bool ")]
    guards = {path: {"fault_refuse", "budget_allows", "zeros_count"} for path in texts}
    while True:
        new = [(path, f) for path, f in functions if f[2] not in guards[path] and
               ("fault *" not in f[0] or
                set(re.findall(r"\w+", f[0])) & (guards[path] | {"FAULT_REFUSED"}))]
        if not new:
            return guards
        for path, f in new:
            for caller in [path] if f[1].startswith("static") else texts:
                guards[caller].add(f[2])


def instrument(path: Path, text: str, guards: set[str], mutants: list[Mutant]) -> str:
    """The text with a switch at each site. Appends the mutants."""
    insertions, version = [], digest(text.encode())
    for function in FUNCTION.finditer(text):
        repeats: Counter[str] = Counter()
        for site in Body(function).sites(guards):
            code = " ".join(text[site.start:site.end].split())
            code = code if len(code) <= 64 else code[:60].rstrip() + " ..."
            repeats[code] += 1
            code += f" #{repeats[code]}" if repeats[code] > 1 else ""
            opening = site.opening.replace("@", str(len(mutants)), 1)
            insertions += [(site.start, 1, -site.end, opening + "("), (site.end, 0, 0, "))")]
            line = text.count("\n", 0, site.start) + 1
            for change in site.changes:
                mutants.append(
                    Mutant(len(mutants), path, line, function[2], code, change, version))
    for at, _, _, insertion in sorted(insertions, reverse=True):
        text = text[:at] + insertion + text[at:]
    return text


# ---- Building the copy

def digest(*parts: bytes | str) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


class Cache(dict[str, str]):
    """Results by the digest of what they depend on, kept as a log that only grows."""

    def __init__(self, path: Path) -> None:
        path.touch()
        super().__init__(line.split(" ", 1) for line in path.read_text().splitlines())
        self.log = path.open("a", buffering=1)

    def store(self, key: str, value: str) -> None:
        self[key] = value
        self.log.write(f"{key} {value}\n")


def make_once(target: Path, inputs: str, command: list[str | Path], cache: Cache) -> None:
    if cache.get(str(target)) != inputs or not target.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        output_of(*shlex.split(os.environ.get("CC", "cc")), *command, "-o", target)
        cache.store(str(target), inputs)


class Copy:
    """The mutated files, compiled. Linked first, they hide the library's own."""

    def __init__(self, copies: dict[Path, str], cache: Cache) -> None:
        self.cache = cache
        self.archives = [BUILD / "support.a", BUILD / "internal.a"]
        output_of("make", "-s", f"BUILD={BUILD}", *self.archives)
        flags = [f"-I{SCRATCH}/src", f"-I{PARTS}", *output_of("make", "-s", "lint-flags").split(),
                 "-w", "-O1", "-include", "switch.h", "-c"]
        copies = {**copies, PARTS / "switch.c": (PARTS / "switch.c").read_text()}
        for stale in (SCRATCH / "src").rglob("*.h"):
            stale.unlink()
        for path, text in copies.items():
            (SCRATCH / path).parent.mkdir(parents=True, exist_ok=True)
            (SCRATCH / path).write_text(text)
        headers = digest(*(copies.get(path) or path.read_text()
                           for path in sorted([*CHECKER.rglob("*.h"), PARTS / "switch.h"])))
        self.objects = {SCRATCH / path.with_suffix(".o"): digest(text, headers)
                        for path, text in copies.items() if path.suffix == ".c"}
        for target, inputs in self.objects.items():
            make_once(target, inputs, [*flags, target.with_suffix(".c")], cache)
        self.version = digest(*self.objects.values(), *map(Path.read_bytes, self.archives))
        self.link(SCRATCH / "shockcert", Path("src/tools/cli/main.c"))
        if (CHECKER / "check.c").exists():
            self.link(SCRATCH / "shockcert-check", CHECKER / "check.c")

    def link(self, target: Path, source: Path) -> None:
        main = BUILD / source.with_suffix(".o")
        output_of("make", "-s", f"BUILD={BUILD}", main)
        options = ["-lcmocka", *(BUILD / "libs").read_text().split(), "-Wl,-S",
                   "-Wl,--wrap=_cmocka_run_group_tests",
                   *(["-fuse-ld=lld"] if shutil.which("ld.lld") else [])]
        make_once(target, digest(self.version, main.read_bytes()),
                  [main, *self.objects, *self.archives, *options], self.cache)


# ---- Running the tests

@dataclass
class Case:
    source: Path
    name: str
    version: str
    seconds: float
    reaches: set[int]  # the mutants that could change its run
    kills: Counter[str] = field(default_factory=Counter)  # by function and by file


def run_case(source: Path, name: str, seconds: float, **variables: str) -> str:
    """Returns "passes", "fails" or "hangs", which is taking more than `seconds` of CPU time."""
    whole = math.ceil(seconds)

    def set_limits() -> None:
        signal.setitimer(signal.ITIMER_PROF, seconds)
        resource.setrlimit(resource.RLIMIT_CPU, (whole, whole + 1))  # for what the test starts
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    with tempfile.TemporaryDirectory() as folder, subprocess.Popen(
            [SCRATCH / source.with_suffix("")], stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, preexec_fn=set_limits,
            env={**os.environ, **variables, "MUTANT_CASE": name, "CMOCKA_TEST_ABORT": "1",
                 "SHOCKCERT": str((SCRATCH / "shockcert").resolve()), "TMPDIR": folder,
                 "XDG_CONFIG_HOME": folder}) as process:
        # A crash can leave cmocka's signal handler waiting for a lock.
        watchdog = signal.signal(signal.SIGALRM, lambda *_: process.kill())
        signal.alarm(15 * whole)
        status = process.wait()
        signal.alarm(0)
        signal.signal(signal.SIGALRM, watchdog)
    if -status in (signal.SIGPROF, signal.SIGXCPU, signal.SIGKILL):
        return "hangs"
    return "fails" if status else "passes"


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def survey(source: Path, count: int, cache: Cache) -> Iterator[Case]:
    """Runs each case of a test program without a mutant."""
    program, seen = SCRATCH / source.with_suffix(""), SCRATCH / "seen"
    for name in output_of(program).split():
        key = digest(cache[str(program)], name)
        if key not in cache:
            seen.write_bytes(bytes(count))
            start = cpu_seconds()
            if run_case(source, name, 120, MUTANT_SEEN=str(seen.resolve())) != "passes":
                sys.exit(f"{source}: {name} fails without a mutant")
            reaches = [number for number, byte in enumerate(seen.read_bytes()) if byte]
            cache.store(key, json.dumps([cpu_seconds() - start, reaches]))
        seconds, reaches = json.loads(cache[key])
        yield Case(source, name, digest(source.read_bytes()), seconds, set(reaches))


def expected_cost(case: Case, mutant: Mutant) -> float:
    """A case that killed in the same function, or else file, is the likeliest to kill again."""
    place = mutant.names()[-1]
    return case.seconds / (1 + 100 * case.kills[place] + 10 * bool(case.kills[str(mutant.path)]))


def find_killer(mutant: Mutant, cases: list[Case], cache: Cache) -> str | None:
    """Tries the case that killed it last, then the cheapest. A hang counts if none fails, or
    once a second case hangs."""
    name = mutant.names()[0]
    last, hang = cache.get(digest(name)), None
    for case in sorted((case for case in cases if mutant.number in case.reaches),
                       key=lambda case: (case.name != last, expected_cost(case, mutant))):
        key = digest(name, mutant.version, case.name, case.version)
        if key not in cache:
            cache.store(key, run_case(case.source, case.name, 5 * case.seconds + 0.5,
                                      MUTANT=str(mutant.number)))
        result = f"{case.source} {case.name} {cache[key]}"
        if cache[key] == "fails":
            cache.store(digest(name), case.name)
            case.kills.update([mutant.names()[-1], str(mutant.path)])
            return result
        if cache[key] == "hangs":
            if hang:
                break
            hang = result
    return hang


# ---- The verdict

def read_accepted() -> set[str]:
    """The entries: indented lines, each under its reason."""
    return {line.strip() for path in (PARTS / "accepted").glob("*.txt")
            for line in path.read_text().splitlines() if line.startswith(" ")}


def test_rounds(tests: list[Path], files: list[Path]) -> list[list[Path]]:
    """The tests in a folder named as one of `files` is, or that include one; then each other."""
    folders = {path.parent.name for path in files}
    headers = [f'"{path.relative_to("src").with_suffix(".h")}"' for path in files]
    near = [test for test in tests if test.parent.name in folders or
            any(header in test.read_text() for header in headers)]
    return [near, *([test] for test in tests if test not in near)]


def judge(mutants: list[Mutant], rounds: Iterator[list[Case]], cache: Cache, unused: set[str],
          try_accepted: bool) -> Counter[str]:
    """Prints a line for each mutant, and stops building tests once all are dead. Takes out of
    `unused` the entries that accept one."""
    accepted, tally = set(unused), Counter[str]()
    alive = [m for m in mutants if try_accepted or not accepted.intersection(m.names())]
    killed, reached = set[int](), set[int]()
    while alive and (cases := next(rounds, None)) is not None:
        reached.update(*(case.reaches for case in cases))
        for mutant in alive:
            if killer := find_killer(mutant, cases, cache):
                killed.add(mutant.number)
                tally.update(killed=1, hangs=killer.endswith("hangs"))
                print(f"killed   {mutant.names()[0]}  [{killer}]", flush=True)
        alive = [mutant for mutant in alive if mutant.number not in killed]
    for mutant in mutants:
        if mutant.number not in killed:
            entries = accepted.intersection(mutant.names())
            verdict = "accepted" if entries else "SURVIVED"
            unused -= entries
            tally[verdict] += 1
            note = "" if mutant.number in reached else ", changes no test's run"
            print(f"{verdict:8} {mutant.names()[0]}  [line {mutant.line}{note}]")
    return tally


def lies_in(path: Path, roots: list[Path]) -> bool:
    """No roots stand for everywhere."""
    return not roots or any(path.resolve().is_relative_to(root) for root in roots)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, metavar="PATH",
                        help="files or folders of src/trusted (default: all that is mutated)")
    parser.add_argument("--tests", action="append", type=Path, metavar="PATH",
                        help="use only this test file or folder; may be repeated")
    parser.add_argument("--list", action="store_true", help="list the mutants and stop")
    parser.add_argument("--fresh", action="store_true", help="forget earlier results")
    parser.add_argument("--try-accepted", action="store_true",
                        help="run the accepted mutants too; an entry is stale if all of its die")
    parser.add_argument("--within", type=float, default=math.inf, metavar="SECONDS",
                        help="use only the test cases that take at most this long")
    options = parser.parse_args()
    roots = [path.resolve() for path in options.paths]
    test_roots = [path.resolve() for path in options.tests or []]
    os.chdir(Path(__file__).resolve().parent.parent)
    start = time.monotonic()

    texts = {path: path.read_text() for path in sorted(CHECKER.rglob("*.[ch]"))}
    guards = find_guards(texts)
    mutated = [path for path in texts if path.relative_to(CHECKER).parts[0] in MUTATED]
    files = [path for path in mutated if path.stem not in WORDING and lies_in(path, roots)]
    if not all(any(lies_in(path, [root]) for path in files) for root in roots):
        parser.error("a PATH holds no file that is mutated")
    mutants: list[Mutant] = []
    copies = {path: instrument(path, texts[path], guards[path], mutants) for path in files}
    if any(mutant.path.suffix == ".h" for mutant in mutants):
        copies = {path: copies.get(path, texts[path]) for path in mutated}
    if options.list:
        print("\n".join(mutant.names()[0] for mutant in mutants))
        return 0

    if options.fresh:
        shutil.rmtree(SCRATCH, ignore_errors=True)
    SCRATCH.mkdir(parents=True, exist_ok=True)
    cache = Cache(SCRATCH / "cache")
    copy = Copy(copies, cache)

    def cases_of(tests: list[Path]) -> list[Case]:
        for test in tests:
            copy.link(SCRATCH / test.with_suffix(""), test)
        return [case for test in tests for case in survey(test, len(mutants), cache)
                if case.seconds <= options.within]

    tests = [test for test in sorted(Path("tests").glob("*/test_*.c")) if lies_in(test, test_roots)]
    unused = {entry for entry in read_accepted() if lies_in(CHECKER / entry.split()[0], roots)}
    rounds = map(cases_of, test_rounds(tests, files))
    tally = judge(mutants, rounds, cache, unused, options.try_accepted)
    for entry in sorted(unused):
        print(f"STALE    {entry}")
    print(f"{len(mutants)} mutants: {tally['killed']} killed ({tally['hangs']} by a hang), "
          f"{tally['accepted']} accepted, {tally['SURVIVED']} survived; "
          f"{len(unused)} stale entries; {time.monotonic() - start:.0f} s, "
          f"{cpu_seconds():.0f} s of CPU")
    return int(bool(tally["SURVIVED"] or unused))


if __name__ == "__main__":
    sys.exit(main())
