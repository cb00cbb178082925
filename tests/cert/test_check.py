"""shockcert-check gives the verdict of audit, in the same words, and stands alone."""
import json
import os
import random
import subprocess
import tempfile
import unittest
from pathlib import Path

SHOCKCERT = os.environ["SHOCKCERT"]
CHECK = SHOCKCERT + "-check"
FIXTURES = Path("tests/fixtures/v1")
# CI checks these too, with both programs.
SLOW = ("weno5", "jiang-yu-weno3", "euler-hll-mach-range")


def run(*command):
    return subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)


def leaves(value):
    """Every (container, key) at or below a JSON container."""
    for key in list(value) if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], (dict, list)):
            yield from leaves(value[key])


def forge(lines, rng):
    """Changes or drops one value, and leaves the JSON well formed."""
    at = rng.randrange(len(lines))
    line = json.loads(lines[at])
    holder, key = rng.choice(list(leaves(line)))
    old = holder[key]
    if rng.random() < 0.15:
        del holder[key]
    elif isinstance(old, (int, float)):
        holder[key] = rng.choice([old + 1, old - 1, -old, 0, "1"])
    else:
        holder[key] = rng.choice(["0", "1", "1/2", "1e-9", "0.999999", "nan", 1, None])
    return b"".join(lines[:at] + [json.dumps(line).encode() + b"\n"] + lines[at + 1:])


def damaged(data, rng):
    lines = data.splitlines(keepends=True)
    at = rng.randrange(len(data))
    yield from (data[:at], data[:at] + b"\0" + data[at + 1:], data[:-1], data + b"\n")
    yield from (data + lines[-1], data.replace(b"\n", b"\r\n"), data.decode().encode("utf-16"))
    for kept in (lines[1:], lines[:-1], lines[:1] + lines[2:], lines[:2] + lines[1:]):
        yield b"".join(kept)
    for _ in range(20):
        yield forge(lines, rng)


class Check(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.copy = Path(scratch.name, "copy.cert")

    def agreed_status(self, path, *options):
        audit, check = run(SHOCKCERT, "audit", path, *options), run(CHECK, path, *options)
        self.assertEqual(check.returncode, audit.returncode, check.stdout + check.stderr)
        self.assertEqual(check.stdout, audit.stdout.partition("\nSignature: ")[0])
        if check.returncode != 2:
            self.assertEqual(check.stderr, "")
        return check.returncode

    def test_stored_certificates_are_valid(self):
        stored = [path for path in Path("proofs").glob("*.cert") if path.stem not in SLOW]
        self.assertGreater(len(stored), 5)
        for path in stored + [FIXTURES / "shock.cert"]:
            self.assertEqual(self.agreed_status(path), 0, path)
        self.assertEqual(self.agreed_status(FIXTURES / "shock.cert", "--engine", "arb"), 0)

    def test_a_part_of_the_slow_mach_range_is_valid(self):
        made = run(SHOCKCERT, "prove", "proofs/euler-hll-mach-range.shock", "--set",
                   "mach=[3, 3.02]", "--no-sign", "-o", self.copy)
        self.assertEqual(made.returncode, 0, made.stdout + made.stderr)
        self.assertEqual(self.agreed_status(self.copy), 0)

    def test_released_certificates_of_every_method_are_valid(self):
        released = sorted(FIXTURES.glob("methods/*.cert"))
        self.assertGreaterEqual(len(released), 10)
        for path in released:
            with self.subTest(path):
                audit = run(SHOCKCERT, "audit", path, "--problem", path.with_suffix(".shock"))
                self.assertEqual(audit.returncode, 0, audit.stdout + audit.stderr)
                self.assertEqual(run(CHECK, path).returncode, 0)

    def test_released_shards_merge_into_the_released_records(self):
        merge = run(SHOCKCERT, "merge", *FIXTURES.glob("methods/inverse.*.shard"), "--no-sign",
                    "-o", self.copy)
        self.assertEqual(merge.returncode, 0, merge.stdout + merge.stderr)
        self.assertEqual(self.copy.read_text().splitlines()[:-1],
                         (FIXTURES / "methods/inverse.cert").read_text().splitlines()[:-1])

    def test_other_files_are_invalid(self):
        for path in [*FIXTURES.glob("*.shard"), FIXTURES / "shock.shock", "/dev/null",
                     *Path("tests/fuzz/cases").glob("*.cert")]:
            self.assertEqual(self.agreed_status(path), 1, path)

    def test_forged_and_damaged_certificates(self):
        sources = [(FIXTURES / "shock.cert").read_bytes(),
                   Path("proofs/duct-burgers.cert").read_bytes()]
        for name, setting in (("jiang-yu-lax-wendroff", "samples=2"), ("p-system", "T=1/80")):
            made = run(SHOCKCERT, "prove", f"proofs/{name}.shock", "--set", setting, "--no-sign",
                       "-o", self.copy)
            self.assertEqual(made.returncode, 0, made.stdout + made.stderr)
            sources.append(self.copy.read_bytes())
        rng = random.Random(1)
        for source in sources:
            statuses = []
            for data in damaged(source, rng):
                self.copy.write_bytes(data)
                statuses.append(self.agreed_status(self.copy))
            self.assertEqual(set(statuses), {0, 1})
            self.assertGreater(statuses.count(1), 15)

    def test_usage(self):
        good = FIXTURES / "shock.cert"
        for arguments in ([], [good, good], [good, "--engine", "slow"], [good, "--engine"],
                          [good, "--json"], [self.copy], ["proofs"]):
            done = run(CHECK, *arguments)
            self.assertEqual((done.returncode, done.stdout), (2, ""), arguments)
            self.assertIn("shockcert-check: ", done.stderr)
        self.assertIn("--engine", run(CHECK, "--help").stdout)
        self.assertEqual(run(CHECK, "--version").stdout.split()[1],
                         run(SHOCKCERT, "--version").stdout.split()[1])
        with open("/dev/full", "w", encoding="ascii") as full:
            self.assertEqual(subprocess.call([CHECK, good], stdout=full, stderr=full), 2)

    def test_it_has_no_keys_threads_or_search(self):
        symbols = run("nm", CHECK).stdout
        self.assertIn("verifier_finish", symbols)
        self.assertNotRegex(symbols, r" [TUD] (pthread_|sodium_|crypto_|parallel_|search_method)")
        self.assertNotRegex(run("readelf", "-d", CHECK).stdout, "sodium|pthread")


if __name__ == "__main__":
    unittest.main()
