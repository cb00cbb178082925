#!/usr/bin/env python3
"""`batch`, and `audit` over folders, as users run them. Slurm's commands are stand-ins here;
tests/system/slurm.sh runs the real ones."""
import csv
import fcntl
import json
import os
import random
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

PROGRAM = os.path.abspath(os.environ.get("SHOCKCERT", "build/shockcert"))
PROFILE = "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nlambda = 1/2\nscheme = lax_wendroff\n"
SWEEP = ["one.shock", "--sweep", "q=1/8:1/2:4"]
ODD = "=a b'c\"d$(touch hit)`touch hit`%a\\\nEND_OF_JOB\ntouch hit #"

# Runs each job at once, and not in the directory that it was submitted from.
SBATCH = """#!/bin/sh
script=$(cat)
printf '%s\\n' "$@" >> "$HOME/sbatch-words"
elements=none
for word; do
    case $word in --array=*) elements=$(echo "${word#*=}" | sed 's/%.*//; s/,/ /g') ;; esac
done
cd /
for range in $elements; do
    for id in $([ "$range" = none ] && echo 0 || seq "${range%-*}" "${range#*-}"); do
        [ "$range" != none ] && [ "$id" = "$LOST_ELEMENT" ] && continue
        SLURM_ARRAY_TASK_ID=$id sh -c "$script" >> "$HOME/log" 2>&1
    done
done
echo '7;cluster'
"""


def certificates(folder):
    return {path.name: path.read_bytes() for path in Path(folder).glob("*.cert")}


def inodes(folder):
    return {path.name: path.stat().st_ino for path in Path(folder).glob("*.cert")}


def ignore_children():
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)


def start(*words):
    return subprocess.Popen([PROGRAM, *words], stdout=subprocess.PIPE, stderr=subprocess.PIPE)


def worker_of(process):
    """The id of a child that is at work: it has used some processor time."""
    while process.poll() is None:
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
        if children and Path(f"/proc/{children[0]}/stat").read_text().split()[13] != "0":
            return int(children[0])
        time.sleep(0.002)
    raise AssertionError("the batch ended without a worker")


class Scratch(unittest.TestCase):
    def setUp(self):
        folder = tempfile.mkdtemp()
        self.addCleanup(shutil.rmtree, folder)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder)
        os.environ.update(HOME=folder, XDG_CONFIG_HOME=folder + "/config")
        Path("profile.shock").write_text(PROFILE)
        Path("one.shock").write_text(PROFILE + "q = 1/4\n")

    def run_program(self, status, *words, **options):
        done = subprocess.run([PROGRAM, *words], capture_output=True, text=True, **options)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done

    def lines(self, status, *words, **options):
        done = self.run_program(status, *words, "--json", **options)
        return [json.loads(line) for line in done.stdout.splitlines()]

    def verdicts(self, status, *words, **options):
        return [line["verdict"] for line in self.lines(status, *words, **options)]


class Local(Scratch):
    def test_a_grid_gives_the_certificates_of_prove_and_three_summaries(self):
        lines = self.lines(1, "batch", "one.shock", "-o", "out", "--set", "lambda=2/5",
                           "--sweep", "u_minus=1,-1/2", "--with", "u_plus=-1,1/2",
                           "--sweep=scheme=force,lax_wendroff")
        self.assertEqual([(*line["sweep"].values(), line["verdict"]) for line in lines],
                         [("1", "-1", "force", "proved"), ("1", "-1", "lax_wendroff", "proved"),
                          ("-1/2", "1/2", "force", "not-proved"),
                          ("-1/2", "1/2", "lax_wendroff", "not-proved")])
        self.run_program(0, "prove", "one.shock", "--set", "lambda=2/5", "-o", "alone.cert")
        self.assertEqual(certificates("out")[lines[1]["certificate"]],
                         Path("alone.cert").read_bytes())
        stored = Path("out/summary.jsonl").read_text().splitlines()
        self.assertEqual([json.loads(line) for line in stored], lines)
        rows = list(csv.DictReader(Path("out/summary.csv").read_text().splitlines()))
        self.assertEqual([row["u_minus"] for row in rows], ["1", "1", "'-1/2", "'-1/2"])
        self.assertEqual(rows[3]["reason"], lines[3]["reason"])
        self.assertIn("4 items: 2 proved, 2 not-proved", Path("out/summary.txt").read_text())
        self.assertEqual(self.lines(1, "batch", "-o", "out"), lines)

    def test_an_unstable_far_field_and_an_entropy_violation_show_everywhere(self):
        # Upwinding needs a Courant number of at most 1; the quartic crosses its chord at +-1/2.
        Path("fast.shock").write_text("f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nlambda = 3/2\n"
                                      "scheme = godunov\nq = 1/2\n")
        Path("wavy.shock").write_text("f(u) = (u^2 - 1)*(u^2 - 1/4)\nu_minus = 1\nu_plus = -1\n"
                                      "lambda = 1/3\nq = 1/2\nscheme = lax_wendroff\n")
        words = ["batch", "fast.shock", "one.shock", "wavy.shock", "-o", "out"]
        expected = [["unstable", "satisfied"], ["stable", "satisfied"], ["stable", "violated"]]
        for table in self.run_program(0, *words).stdout, self.run_program(0, "audit", "out").stdout:
            *rows, totals = table.splitlines()[-4:]
            self.assertEqual([row.partition("  [")[2] for row in rows],
                             ["far field UNSTABLE]", "", "entropy condition VIOLATED]"])
            self.assertIn("; far field UNSTABLE in 1; entropy condition VIOLATED in 1", totals)
        rows = csv.reader(Path("out/summary.csv").read_text().splitlines())
        self.assertEqual([row[-2:] for row in rows], [["far_field", "entropy"], *expected])
        for path in Path("out").rglob("*.proved.json"):
            record = json.loads(path.read_text())
            for key in "far_field", "entropy", "cautions_checked":
                del record[key]
            path.write_text(json.dumps(record))
        self.assertEqual([[line["far_field"], line["entropy"]] for line in self.lines(0, *words)],
                         expected)

    def test_bad_items_spare_the_rest(self):
        Path("bad.shock").write_text("f(u) = u^^2\n")
        lines = self.lines(2, "batch", "bad.shock", "absent.shock", "one.shock", "-o", "out")
        self.assertEqual([line["verdict"] for line in lines], ["bad-input", "bad-input", "proved"])
        self.assertIn("bad.shock:1:", lines[0]["reason"])
        self.assertIn("absent.shock", lines[1]["reason"])

    def test_bad_usage_writes_nothing(self):
        for words, cause in [
            ([], "holds no batch"), (["--sweep", "q=1"], "needs the problem files"),
            ([*SWEEP, "--with", "a=1"], "as many values"), ([*SWEEP, "--set", "q=0"], "twice"),
            (["one.shock", "--with", "a=1"], "must follow"), ([*SWEEP, "--set", "a"], "NAME=VALUE"),
            ([*SWEEP, "--shards", "1000000"], "too large"), ([*SWEEP, "--task", "4"], "0 to 3"),
            ([*SWEEP, "--task", "2-1"], "FIRST-LAST"), ([*SWEEP, "--timeout", "0"], "above 0"),
            ([*SWEEP, "--mem", "1G"], "needs --slurm"), ([*SWEEP, "--list", "--merge"], "together"),
            ([*SWEEP, "--key", "absent.key"], "absent.key"),
        ]:
            self.assertIn(cause, self.run_program(2, "batch", "-o", "out", *words).stderr)
            self.assertFalse(Path("out").exists())

    def test_only_the_same_problem_and_whole_files_are_reused(self):
        names = [line["certificate"] for line in self.lines(0, "batch", *SWEEP, "-o", "out")]
        whole, before = certificates("out"), inodes("out")
        Path("out", names[0]).write_bytes(whole[names[0]][:-20])
        Path("out", names[1]).write_bytes(whole[names[2]])
        Path("out", names[2] + ".minisig").unlink()
        self.assertEqual(self.verdicts(2, "batch", "-o", "out", "--status"),
                         ["not-run", "not-run", "proved", "proved"])
        Path("one.shock").write_text("# a comment\n" + PROFILE)
        self.run_program(0, "batch", *SWEEP, "-o", "out")
        self.assertEqual(certificates("out"), whole)
        self.assertEqual([inodes("out")[name] == before[name] for name in names],
                         [False, False, True, True])
        self.run_program(0, "audit", "out", "--pubkey", "config/shockcert/shockcert.pub")
        Path("one.shock").write_text(PROFILE.replace("u_plus = -1", "u_plus = 2"))
        self.assertNotIn("proved", self.verdicts(1, "batch", *SWEEP, "-o", "out"))

    def test_tasks_need_no_key_and_merge_to_the_unsharded_bytes(self):
        listed = self.run_program(0, "batch", "profile.shock", "--shards=3", "-o", "out", "--list")
        self.assertEqual(listed.stdout, "0\n1\n2\n")
        self.run_program(0, "batch", "-o", "out", "--task", "1-9")
        shard = next(Path("out").rglob("*.1-of-3.shard"))
        shard.write_bytes(shard.read_bytes()[:-1])
        self.assertEqual(self.run_program(0, "batch", "-o", "out", "--list").stdout, "0\n1\n")
        self.assertFalse(Path("config").exists())
        self.assertIn("1 of 3 shards", self.run_program(2, "batch", "-o", "out", "--merge").stdout)
        self.run_program(0, "batch", "-o", "out", "--workers", "2")
        self.run_program(0, "batch", "profile.shock", "-o", "whole")
        self.assertEqual(certificates("out"), certificates("whole"))
        self.assertEqual(list(Path("out").rglob("*.shard")), [])

    def test_a_time_limit_and_a_full_disk_leave_work_to_resume(self):
        def fill_disk():
            resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))

        self.assertEqual(self.verdicts(1, "batch", *SWEEP, "-o", "out", "--timeout", "1e-6"),
                         ["timed-out"] * 4)
        self.assertEqual(self.verdicts(1, "batch", "-o", "out", "--status"), ["timed-out"] * 4)
        summary = Path("out/summary.jsonl").read_bytes()
        verdicts = self.verdicts(2, "batch", "-o", "out", preexec_fn=fill_disk)
        self.assertEqual(verdicts[:4], ["error"] * 4)
        self.assertEqual(certificates("out"), {})
        self.assertEqual(Path("out/summary.jsonl").read_bytes(), summary)
        self.assertEqual(self.verdicts(0, "batch", "-o", "out"), ["proved"] * 4)

    def test_workers_die_alone_and_with_their_parent(self):
        Path("slow.shock").write_text(PROFILE + "samples = 100000\n")
        words = ["batch", "slow.shock", "one.shock", "-o", "out", "--jobs", "1", "--json"]
        with start(*words) as batch:
            os.kill(worker_of(batch), signal.SIGKILL)
            self.assertEqual([json.loads(line)["verdict"] for line in batch.stdout],
                             ["crashed", "proved"])
        with start(*words) as batch:
            os.kill(worker_of(batch), signal.SIGSTOP)
            batch.kill()
            batch.communicate(timeout=60)  # the worker holds standard error open while it lives

    def test_a_time_out_says_how_far_it_got_even_if_children_are_ignored(self):
        Path("slow.shock").write_text(PROFILE + "samples = 100000\n")
        line, = self.lines(1, "batch", "slow.shock", "-o", "out", "--timeout", "0.7",
                           preexec_fn=ignore_children)
        self.assertEqual(line["verdict"], "timed-out")
        self.assertIn(f'{int(100 * line["fraction"])}% of the stage "{line["stage"]}"',
                      line["reason"])
        self.assertEqual(self.lines(1, "batch", "-o", "out", "--status"), [line])

    def test_a_launcher_can_wait_for_its_children(self):
        Path("launch.py").write_text(
            "import os, sys\nos.waitpid(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)\n"
            "open('waited', 'w').close()\n")
        self.run_program(0, "prove", "one.shock", "-o", "one.cert")
        self.run_program(0, "merge", "one.cert", "-o", "two.cert", "--workers", "1", "--launcher",
                         f"exec {sys.executable} launch.py", preexec_fn=ignore_children)
        self.assertTrue(Path("waited").exists())

    def test_a_summary_never_replaces_an_input(self):
        shutil.copy("one.shock", "summary.txt")
        self.run_program(2, "batch", "summary.txt", "-o", ".")
        self.assertEqual(Path("summary.txt").read_text(), Path("one.shock").read_text())

    def test_only_abandoned_temporary_files_are_removed(self):
        self.run_program(0, "batch", "one.shock", "-o", "out")
        results = next(Path("out").rglob("*.proved.json")).parent
        names = [results / ".shockcert-0123456789abcdef.tmp",
                 Path("out/.shockcert-0123456789abcdef.tmp"),
                 Path("out/.shockcert-fedcba9876543210.tmp"), Path("out/.mine.tmp")]
        for name in names:
            name.touch()
        for name in names[2:]:
            os.utime(name, (0, 0))
        with open("out/work/writers.lock") as another_run:
            fcntl.flock(another_run, fcntl.LOCK_SH)
            self.run_program(0, "batch", "-o", "out", "--merge")
        self.assertEqual([name.exists() for name in names], [True, True, False, True])
        self.run_program(0, "batch", "-o", "out", "--merge")
        self.assertEqual([name.exists() for name in names], [False, True, False, True])

    def test_a_merge_in_another_home_makes_no_second_key(self):
        for folder in "first", "second":
            self.run_program(0, "batch", "one.shock", "-o", folder, "--list")
            self.run_program(0, "batch", "-o", folder, "--task", "0")
            if folder == "first":
                self.assertIn("Made your signing key",
                              self.run_program(0, "batch", "-o", folder, "--merge").stderr)
        merge = ["batch", "-o", "second", "--merge"]
        job = dict(os.environ, XDG_CONFIG_HOME=os.path.abspath("elsewhere"))
        self.assertIn("Give --key", self.run_program(2, *merge, env=job).stderr)
        self.run_program(0, *merge, "--no-sign", env=job)
        self.run_program(0, *merge, "--key", "config/shockcert/shockcert.key", env=job)
        self.assertFalse(Path("elsewhere").exists())
        self.run_program(0, *merge)
        self.assertIn("signature trusted", self.run_program(0, "audit", "second").stdout)

    def test_two_runs_at_once_do_no_harm(self):
        self.run_program(0, "batch", *SWEEP, "-o", "alone")
        for batch in [start("batch", *SWEEP, "-o", "out", "--shards", n) for n in "122"]:
            output = batch.communicate()
            self.assertEqual(batch.returncode, 0, output)
        self.assertEqual(certificates("out"), certificates("alone"))
        self.run_program(0, "audit", "out", "--pubkey", "config/shockcert/shockcert.pub")

    def test_twenty_kills_lose_nothing(self):
        sweep = ["batch", "one.shock", "--sweep", "q=0:1:12", "--jobs", "2"]
        self.run_program(0, *sweep, "-o", "whole")
        whole, chance, kills = certificates("whole"), random.Random(5), 0
        while kills < 20:
            words, kept = [*sweep, "-o", f"out{kills}", "--shards", str(1 + kills % 2)], {}
            out = Path(words[-3])
            while self.kill_at_random(words, out, chance):
                kills += 1
                self.assertLessEqual(certificates(out).items(), whole.items())
                self.assertLessEqual(kept.items(), inodes(out).items())
                kept = inodes(out)
            self.assertEqual(certificates(out), whole)
            self.assertLessEqual(kept.items(), inodes(out).items())
            self.run_program(0, "audit", out, "--pubkey", "config/shockcert/shockcert.pub")
            shutil.rmtree(out)

    def kill_at_random(self, words, out, chance):
        """Kills a run a moment after it has written a few files; False if it ended first."""
        def files():
            return {name for _, _, names in os.walk(out) for name in names}

        before, count = files(), chance.randrange(1, 8)
        with start(*words) as batch:
            while batch.poll() is None and len(files() - before) < count:
                time.sleep(0.002)
            time.sleep(chance.random() / 200)
            batch.kill()
            output = batch.communicate()
        self.assertIn(batch.returncode, (0, -signal.SIGKILL), output)
        return batch.returncode != 0


class Archive(Scratch):
    def test_every_certificate_gets_a_line_and_one_bad_one_fails_the_audit(self):
        names = [line["certificate"] for line in self.lines(0, "batch", *SWEEP, "-o", "all/out")]
        good = certificates("all/out")[names[0]]
        Path("all/renamed.json").write_bytes(good)
        Path("all/notes.txt").write_text("nothing to audit")
        self.assertIn("5 valid (1 of them not signed", self.run_program(0, "audit", "all").stdout)
        self.run_program(0, "keygen", "-p", "other.pub", "-s", "other.key")
        keys = ["--pubkey", "other.pub", "--pubkey", "config/shockcert/shockcert.pub"]
        self.assertEqual(self.verdicts(1, "audit", "all", *keys), ["valid"] * 4 + ["invalid"])
        self.assertEqual(self.verdicts(1, "audit", *[f"all/out/{name}" for name in names],
                                       "--problem", "one.shock"),
                         ["invalid", "valid", "invalid", "invalid"])
        Path("all/cut\nshort.cert").write_bytes(good[:-9])
        Path("all/empty.cert").touch()
        output = self.run_program(1, "audit", "all").stdout.splitlines()
        self.assertEqual([": invalid: " in line for line in output[:-1]], [True] * 2 + [False] * 5)
        self.assertEqual(self.verdicts(2, "audit", "absent.cert", "all/renamed.json"),
                         ["error", "valid"])
        Path("nothing").mkdir()
        self.assertIn("no certificates", self.run_program(2, "audit", "all/out", "nothing").stderr)


class Site(Scratch):
    def site(self, **commands):
        """An environment whose PATH holds these scripts and no Slurm."""
        folder = Path(tempfile.mkdtemp(dir=os.getcwd()))
        for name in "cat", "sed", "seq", "sh", "touch":
            (folder / name).symlink_to(shutil.which(name))
        for name, script in commands.items():
            (folder / name).write_text(script)
            (folder / name).chmod(0o755)
        return dict(os.environ, PATH=str(folder))

    def working_site(self, queue=""):
        return self.site(sbatch=SBATCH, scontrol="#!/bin/sh\necho 'MaxArraySize      = 3'",
                         squeue=f"#!/bin/sh\nprintf '{queue}'")

    def submitted(self, option):
        words = Path("sbatch-words").read_text().splitlines()
        return [word.split("=", 1)[1] for word in words if word.startswith(option + "=")]


class Cluster(Site):
    def test_arrays_fit_the_site_and_resume(self):
        site = self.working_site()
        words = ["batch", *SWEEP, "-o", "out", "--slurm", "--wait", "--time=5", "--sbatch=--qos=a",
                 "--settle=0"]
        self.assertEqual(self.verdicts(2, *words, env=dict(site, LOST_ELEMENT="1")),
                         ["proved", "not-run", "proved", "proved"])
        self.assertEqual(self.verdicts(0, *words, env=site), ["proved"] * 4)
        self.assertEqual(self.submitted("--array"), ["0-2", "0", "0"])
        self.assertEqual(self.submitted("--dependency"), ["afterany:7:7", "afterany:7"])
        self.assertEqual(Path("sbatch-words").read_text().count("--time\n5\n--qos=a\n"), 5)
        busy = self.working_site(queue="7 RUNNING None")
        self.assertIn("7 RUNNING", self.run_program(2, *words[:7], env=busy).stderr)

    def test_odd_names_stay_text(self):
        shutil.copy("one.shock", ODD)
        script = self.run_program(0, "batch", ODD, "-o", "in" + ODD, "--print-script", "--account",
                                  ODD, "--per-job", "2", "--sweep", f"q=0,1/2,{ODD}",
                                  env=self.site()).stdout
        subprocess.run(["sh"], input=script, text=True, env=self.working_site(), check=True,
                       stdout=subprocess.DEVNULL)
        self.assertIn(f"--account\n{ODD}\n", Path("sbatch-words").read_text())
        self.assertEqual(list(Path().rglob("hit")), [])
        with open(Path("in" + ODD, "summary.csv"), newline="") as table:
            rows = [(row["file"], row["q"], row["verdict"]) for row in csv.DictReader(table)]
        self.assertEqual(rows, [("'" + ODD, "0", "proved"), ("'" + ODD, "1/2", "proved"),
                                ("'" + ODD, "'" + ODD, "bad-input")])

    def test_a_missing_or_refusing_sbatch_leaves_the_folder_resumable(self):
        refusing = self.site(sbatch="#!/bin/sh\necho 'sbatch: error: no such account' >&2; exit 1")
        for site, message in (self.site(), "not found"), (refusing, "no such account"):
            done = self.run_program(2, "batch", *SWEEP, "-o", "out", "--slurm", env=site)
            self.assertIn(message, done.stderr)
        self.assertEqual(self.verdicts(0, "batch", "-o", "out"), ["proved"] * 4)

    def test_an_audit_counts_a_lost_job_as_not_checked(self):
        self.run_program(0, "batch", *SWEEP, "-o", "out")
        site, words = self.working_site(), ["audit", "out", "--slurm", "--per-job", "3"]
        words += ["--settle", "0"]
        self.assertEqual(self.lines(0, *words, env=site), self.lines(0, "audit", "out"))
        self.assertEqual(list(Path().glob("shockcert-audit-*")), [])
        self.assertEqual(self.verdicts(2, *words, env=dict(site, LOST_ELEMENT="1")),
                         ["valid"] * 3 + ["not-run"])


if __name__ == "__main__":
    unittest.main()
