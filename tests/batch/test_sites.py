#!/usr/bin/env python3
"""Sites whose Slurm is noisy, silent, slow or on another cluster, by stand-ins for its commands."""
import base64
import hashlib
import os
import shutil
import struct
import subprocess
import threading
import unittest
from pathlib import Path

from test_batch import PROGRAM, SBATCH, SWEEP, Site, ignore_children

SUBMIT = ["batch", *SWEEP, "-o", "out", "--slurm", "--max-array=3"]
OWN_KEY = ["--pubkey", "config/shockcert/shockcert.pub"]
PASSWORD = "open up"
IDLE = "#!/bin/sh\n"
DEAD = "#!/bin/sh\necho 'slurm_load_jobs error: Unable to contact slurm controller' >&2; exit 1"
# The jobs are on the cluster "far", and any filter hides them.
FAR = """#!/bin/sh
[ -z "$SQUEUE_STATES$SQUEUE_USERS" ] || exit 0
case "$*" in *--clusters=far*) echo 'CLUSTER: far'; cat "$HOME/queue" ;; esac
"""


def holding(answer):
    """An sbatch that keeps job N as the file job-N, and prints `answer`."""
    return f"""#!/bin/sh
n=1
while [ -e "$HOME/job-$n" ]; do n=$((n + 1)); done
cat > "$HOME/job-$n"
printf '%s\\n' "$@" >> "$HOME/sbatch-words"
printf "{answer}"
"""


def run_job(number, element=0):
    """As under --export=NONE, on a node with another home folder."""
    environment = {"HOME": os.getcwd() + "/node", "SLURM_ARRAY_TASK_ID": str(element)}
    return subprocess.run(["/bin/sh", f"job-{number}"], env=environment, capture_output=True,
                          text=True)


def lock_cheaply(key):
    """Encrypts a key as minisign does, at libsodium's least cost."""
    comment, line = key.read_text().splitlines()
    block, salt = base64.b64decode(line), bytes(32)
    stream = hashlib.scrypt(PASSWORD.encode(), salt=salt, n=1024, r=8, p=1, dklen=104)
    hidden = bytes(a ^ b for a, b in zip(block[54:], stream))
    locked = b"EdScB2" + salt + struct.pack("<QQ", 1 << 15, 1 << 24) + hidden
    key.write_text(f"{comment}\n{base64.b64encode(locked).decode()}\n")


def forget_jobs():
    for path in [*Path().glob("job-*"), *Path().glob("sbatch-words")]:
        path.unlink()


class Submission(Site):
    def test_the_merge_follows_the_arrays_whatever_sbatch_prints(self):
        for answer, dependency in [
            ("Welcome; 3 nodes are down\\n$n\\nQuota: 80\\n", "afterany:1:2"),
            ("Submitted batch job $n\\n", "afterany:1:2"), ("  $n\\r\\n", "afterany:1:2"),
            ("Submitted batch job $n on cluster far\\n$n\\n", "afterany:1:2"),
            ("", "singleton"), ("2026\\n$n\\n", "singleton"), ("done *\\n", "singleton"),
        ]:
            forget_jobs()
            self.run_program(0, *SUBMIT, env=self.site(sbatch=holding(answer), squeue=IDLE))
            self.assertEqual(self.submitted("--dependency"), [dependency], answer)

    def test_an_ignored_child_signal_is_no_failure(self):
        self.run_program(0, *SUBMIT, "--wait", env=self.working_site(), preexec_fn=ignore_children)

    def test_workers_leave_each_other_memory(self):
        script = self.run_program(0, *SUBMIT, "--print-script", "--mem=4G", "--workers=2").stdout
        self.assertRegex(script, "--launcher 'srun [^']*--mem=0")


class Queue(Site):
    def assert_plan_is_guarded(self, site, cause, status=2):
        plan, words = Path("out/work/plan.json").read_bytes(), Path("sbatch-words").read_bytes()
        for mode in ["--slurm"], ["--print-script"], ["--list"], ["--task=0"], ["--merge"], []:
            done = self.run_program(2, "batch", "one.shock", "-o", "out", *mode, env=site)
            self.assertIn(cause, done.stderr)
        self.assertIn(cause, self.run_program(2, *SUBMIT, env=site).stderr)
        shown = self.run_program(status, "batch", "-o", "out", "--status", env=site)
        self.assertIn(cause, shown.stderr)
        self.assertEqual(Path("out/work/plan.json").read_bytes(), plan)
        self.assertEqual(Path("sbatch-words").read_bytes(), words)

    def test_jobs_are_found_on_their_cluster_and_behind_filters(self):
        for answer, option in ("$n;far", "--time=1"), ("", "--sbatch=-Mfar"):
            site = dict(self.site(sbatch=holding(answer), squeue=FAR), SQUEUE_STATES="R")
            Path("queue").write_text("")
            self.run_program(0, *SUBMIT, option, env=site)
            Path("queue").write_text("1_[0-2] PENDING Priority\n")
            self.assert_plan_is_guarded(site, "1_[0-2] PENDING")
        self.assertEqual(self.submitted("--clusters"), ["far", "far"])

    def test_silence_is_not_an_empty_queue(self):
        sbatch = holding("$n")
        script = self.run_program(0, *SUBMIT, "--print-script", env=self.site()).stdout
        subprocess.run(["sh"], input=script, text=True, env=self.site(sbatch=sbatch), check=True,
                       stdout=subprocess.DEVNULL)
        for squeue in {"squeue": DEAD}, {"squeue": DEAD.replace("exit 1", "")}, {}:
            self.assert_plan_is_guarded(self.site(sbatch=sbatch, **squeue), "cannot tell")
        self.run_program(0, "batch", *SWEEP, "-o", "out", env=self.site())
        shutil.copytree("out", "copy")
        self.run_program(0, "batch", "one.shock", "-o", "copy", env=self.site())
        ledger = next(Path("out/work").glob("*.jobs"))
        ledger.unlink()
        Path("out/work/submit.sh").write_text(f"sbatch --job-name={ledger.stem}\n")
        self.assert_plan_is_guarded(self.site(squeue=DEAD), "remove out/work/submit.sh", 0)
        Path("out/work/submit.sh").unlink()
        self.run_program(0, "batch", "one.shock", "-o", "out", env=self.site())

    def test_a_submission_that_timed_out_may_be_queued(self):
        site = self.site(sbatch=holding("Socket timed out") + "exit 1", squeue=DEAD)
        self.run_program(2, *SUBMIT, env=site)
        self.assert_plan_is_guarded(site, "cannot tell")

    def test_two_submissions_at_once_give_one_set_of_jobs(self):
        site = self.site(sbatch=holding("$n"),
                         squeue='#!/bin/sh\n[ ! -e "$HOME/job-1" ] || echo "1 PENDING None"')
        runs = [subprocess.Popen([PROGRAM, *SUBMIT], env=site, stderr=subprocess.DEVNULL)
                for _ in range(3)]
        self.assertEqual(sorted(run.wait() for run in runs), [0, 2, 2])
        self.assertEqual(self.submitted("--array"), ["0-2", "0"])

    def test_an_audit_keeps_its_folder_while_jobs_may_need_it(self):
        self.run_program(0, "batch", *SWEEP, "-o", "out")
        only_one = holding("$n").replace("cat >", '[ "$n" = 1 ] || exit 1\ncat >')
        for sbatch, kept in ("#!/bin/sh\nexit 1", 0), (only_one, 1), (holding("$n"), 2):
            self.run_program(2, "audit", "out", "--slurm", "--max-array=3",
                             env=self.site(sbatch=sbatch, squeue=DEAD))
            self.assertEqual(len(list(Path().glob("shockcert-audit-*/list"))), kept)


class Keys(Site):
    def submit(self, status, *words, scontrol=IDLE, **options):
        forget_jobs()
        site = self.site(sbatch=holding("$n"), squeue=IDLE, scontrol=scontrol)
        done = self.run_program(status, "batch", "one.shock", "-o", "out", "--slurm", *words,
                                env=site, **options)
        self.assertEqual(Path("job-1").exists(), status == 0)
        return done

    def test_a_job_without_an_environment_uses_the_submitter_s_key(self):
        self.submit(0)
        self.assertEqual([run_job(1).returncode, run_job(2).returncode], [0, 0])
        self.run_program(0, "audit", "out", *OWN_KEY)
        self.assertFalse(Path("node").exists())
        bare = SBATCH.replace("cd /\n", "cd /\nunset XDG_CONFIG_HOME\n")
        line, = self.lines(0, "audit", "out", "--slurm", env=self.site(sbatch=bare, squeue=IDLE))
        self.assertEqual(line["signature"], "trusted")

    def test_a_key_that_was_replaced_or_removed_signs_nothing(self):
        self.submit(0)
        run_job(1)
        self.run_program(0, "keygen", "-p", "other.pub", "-s", "other.key")
        shutil.copy("other.key", "config/shockcert/shockcert.key")
        self.assertIn("nothing was signed", run_job(2).stderr)
        shutil.rmtree("config")
        self.assertIn("shockcert.key", run_job(2).stderr)
        self.assertEqual([*Path().rglob("*.minisig"), *Path().rglob("shockcert.key")], [])

    def test_a_key_that_no_job_could_use_is_refused(self):
        self.assertIn("absent.key", self.submit(2, "--key=absent.key").stderr)
        self.assertIn("not a minisign", self.submit(2, "--key=one.shock").stderr)
        self.assertIn("a job can read", self.submit(2, "--key=/dev/stdin", input="").stderr)
        self.assertFalse(Path("out").exists())

    def test_a_locked_key_needs_a_password_file_and_memory(self):
        self.run_program(0, "keygen", "-p", "locked.pub", "-s", "locked.key")
        lock_cheaply(Path("locked.key"))
        Path("right").write_text(PASSWORD + "\n")
        Path("wrong").write_text("wrong\n")
        for words, cause in [
            ([], "cannot ask"), (["--password-file=-"], "cannot ask"),
            (["--password-file=/dev/stdin"], "a job can read"),
            (["--password-file=wrong"], "wrong password"),
            (["--password-file=right", "--merge-sbatch=--mem=1G"], "1 GiB"),
        ]:
            self.assertIn(cause, self.submit(2, "--key=locked.key", *words, input=PASSWORD).stderr)
        for words, config, last in [
            (["--mem=1G"], "", ["--mem=1536M"]), (["--mem=2G"], "", []), (["--mem=0"], "", []),
            (["--sbatch=--mem-per-cpu=100", "-j2"], "", ["--mem-per-cpu=768M"]),
            ([], "DefMemPerCPU = 500", ["--mem=1536M"]), (["-j4"], "DefMemPerCPU = 500", []),
            ([], "SelectTypeParameters = CR_CPU", []),
        ]:
            self.submit(0, "--key=locked.key", "--password-file=right", *words,
                        scontrol=f"#!/bin/sh\necho {config}")
            merge = Path("sbatch-words").read_text().split("--dependency")[1].split()
            self.assertEqual([word for word in merge if word.startswith("--mem")], last)
        self.assertEqual([run_job(1).returncode, run_job(2).returncode], [0, 0])


class LateFiles(Site):
    def run_late(self, *jobs):
        """Runs the jobs a moment from now, so that their files come after the queue is empty."""
        timer = threading.Timer(0.7, lambda: [run_job(job) for job in jobs])
        timer.start()
        self.addCleanup(timer.join)

    def test_waiting_merging_and_auditing_allow_for_them(self):
        site = self.site(sbatch=holding("$n"), squeue=IDLE)
        self.run_program(0, "batch", "one.shock", "-o", "first", "--slurm", "--settle=60", env=site)
        self.run_late(1)
        self.assertEqual(run_job(2).returncode, 0)
        self.run_program(0, "batch", "one.shock", "-o", "second", "--slurm", env=site)
        self.run_late(3, 4)
        self.run_program(0, "batch", "-o", "second", "--wait", "--settle=60", env=site)
        with subprocess.Popen([PROGRAM, "audit", "second", "--slurm", "--settle=60"], env=site,
                              stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as audit:
            self.assertIn(b"submitted job 5", audit.stderr.readline())
            self.run_late(5)
            self.assertEqual(audit.wait(), 0)


if __name__ == "__main__":
    unittest.main()
