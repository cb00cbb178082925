#!/bin/sh
# Runs a sweep, a sharded proof and an audit on a real one-node Slurm, which listens on loopback
# only. One task is cancelled and one requeued; the certificates must equal those of a local run.
# The node shares its memory out, and at the end the controller dies under queued jobs.
# Usage: tests/system/slurm.sh [PROBLEM]    (the proof to shard; default proofs/weno3.shock)
set -eu

problem=$(realpath "${1:-proofs/weno3.shock}")
SHOCKCERT=$(realpath "${SHOCKCERT:-build/shockcert}")
PATH=$PATH:/usr/sbin:/sbin
export SHOCKCERT

fail() {
    echo "slurm.sh: $*" >&2
    exit 1
}

# The daemons bind to the address of the host name, so give them a network and a name of their own.
if [ -z "${SLURM_TEST_INSIDE:-}" ] && unshare --net --uts true 2> /dev/null; then
    SLURM_TEST_INSIDE=1 exec unshare --net --uts "$0" "$problem"
elif [ -n "${SLURM_TEST_INSIDE:-}" ]; then
    hostname localhost
    ip link set lo up
    ip address add 127.0.0.2/8 dev lo
elif getent ahostsv4 "$(hostname)" | grep -qv '^127\.'; then
    fail "the host name is not a loopback address, and no network namespace is allowed"
fi

dir=$(mktemp -d)
daemons=
export SLURM_CONF="$dir/slurm.conf" XDG_CONFIG_HOME="$dir/config"

stop() {
    status=$?
    [ "$status" = 0 ] || tail -n 8 "$dir"/*.log "$dir"/*/work/logs/* >&2 || true
    [ -z "$daemons" ] || timeout 5 scancel --user "$(id -un)" || true
    for id in $daemons; do
        kill "$id" || true
        wait "$id" || true
    done
    rm -rf "$dir"
    exit "$status"
}
trap stop EXIT
trap 'exit 1' INT TERM

daemon() {
    "$@" > "$dir/$1.log" 2>&1 &
    daemons="$! $daemons"
}

await() {
    deadline=$(($(date +%s) + 60))
    while [ "$(date +%s)" -lt "$deadline" ]; do
        "$@" && return
        sleep 0.2
    done
    fail "gave up waiting for: $*"
}

expect() {
    wanted=$1
    shift
    "$@" > "$dir/output" && status=0 || status=$?
    [ "$status" = "$wanted" ] || fail "exit $status, not $wanted, from $*: $(cat "$dir/output")"
}

said() {
    grep -qF "$1" "$dir/output" || fail "no \"$1\" in: $(cat "$dir/output")"
}

node_is_idle() {
    [ "$(sinfo --noheader --format=%t 2> /dev/null)" = idle ]
}

job_is() {
    [ "$(squeue --noheader --format=%T --jobs "$1")" = "$2" ]
}

start_slurm() {
    mkdir "$dir/state" "$dir/spool"
    cat > "$SLURM_CONF" << END
ClusterName=t
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$dir/munge.sock,cred_expire=5
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/ctld.pid
SlurmdPidFile=$dir/d.pid
SlurmdParameters=config_overrides
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
DefMemPerCPU=500
MessageTimeout=2
MailProg=/bin/true
MaxArraySize=4
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4096
PartitionName=p Nodes=localhost Default=YES State=UP
END
    chmod 755 "$dir"
    mungekey -c -k "$dir/munge.key"
    daemon munged -F --force --socket "$dir/munge.sock" --key-file "$dir/munge.key" \
        --pid-file "$dir/munge.pid" --seed-file "$dir/munge.seed"
    await test -S "$dir/munge.sock"
    daemon slurmctld -D
    controller=$!
    daemon slurmd -D -N localhost
    await node_is_idle
}

same_certificates() {
    diff -r -x work -x 'summary.*' -x '*.minisig' "$1" "$2" || fail "$1 and $2 differ"
}

sweep() {
    "$SHOCKCERT" batch sweep.shock --sweep scheme=lax_wendroff,modified_lax_friedrichs \
        --sweep lambda=1/2,11/20,3 --key secret "$@"
}

sharded() {
    "$SHOCKCERT" batch "$problem" --shards 4 --key secret -o sharded --slurm "$@"
}

# With settings under which a plain squeue shows nothing.
filtered() (
    export SQUEUE_STATES=SUSPENDED SQUEUE_PARTITION=other SQUEUE_USERS=nobody
    "$@"
)

start_slurm
cd "$dir"
printf '%s\n' 'f(u) = u^2/2' 'u_minus = 1' 'u_plus = -1' 'q = 1/4' > sweep.shock
expect 0 "$SHOCKCERT" keygen -p public -s secret

echo "a sweep that needs two arrays"
odd="odd %a \$HOME 'name'"
expect 1 sweep -o local
expect 1 sweep -o "$odd" --slurm --wait --partition p --time 5
said "6 items: 4 proved, 2 not-proved"
same_certificates local "$odd"
[ "$(find "$odd/work/logs" -name '*.log' | wc -l)" = 7 ] || fail "the logs are not in the folder"
expect 2 sweep -o refused --slurm --partition absent 2> refusal
grep -qi "invalid partition" refusal || fail "sbatch's refusal was not passed on"

echo "a sharded proof, with one task cancelled and one requeued while it runs"
# While this pipe stands for the plan, a task that has started waits.
expect 0 sharded --sbatch=--hold --workers 2 --settle 0 2> submitted
array=$(sed -n '1s/^submitted job //p' submitted)
merge=$(sed -n '2s/^submitted job //p' submitted)
mv sharded/work/plan.json plan.json
mkfifo sharded/work/plan.json
scontrol release "${array}_0,${array}_1"
await test -e "sharded/work/logs/${array}_0.log" -a -e "sharded/work/logs/${array}_1.log"
scancel "${array}_0"
scontrol requeue "${array}_1"
await job_is "${array}_1" PENDING
await grep -q CANCELLED "sharded/work/logs/${array}_0.log"
mv plan.json sharded/work/plan.json
expect 2 filtered sharded 2> refusal
grep -q "still has jobs" refusal || fail "jobs were submitted twice"
sleep 2 # slurmd drops a job that starts again within the second in which it was killed
scontrol update "JobId=${array}_1" StartTime=now
scontrol release "${array}_2,${array}_3,$merge"
expect 2 "$SHOCKCERT" batch -o sharded --wait --settle 0
said "3 of 4 shards are done; the first missing is 0"

echo "resuming, with the recheck split over two job steps that share the memory"
expect 0 sharded --wait --workers 2 --mem 4G --time 1
grep -q -- '--array=0 ' sharded/work/submit.sh || fail "finished shards were submitted again"
expect 0 "$SHOCKCERT" batch "$problem" --key secret -o whole
same_certificates whole sharded

echo "an audit"
expect 0 "$SHOCKCERT" audit "$odd" sharded --pubkey public --slurm --per-job 3
said "5 certificates: 5 valid, 0 invalid"
head -c -9 whole/*.cert > cut.cert
expect 1 "$SHOCKCERT" audit local cut.cert --slurm --per-job 5
said "5 certificates: 4 valid"

echo "jobs that inherit no environment, a quiet sbatch, and an encrypted key of one's own"
mkdir -p config/shockcert
echo word > password
expect 0 "$SHOCKCERT" keygen -p config/shockcert/shockcert.pub -s config/shockcert/shockcert.key \
    --password-file password
expect 0 filtered "$SHOCKCERT" batch sweep.shock --set lambda=1/2 --set scheme=force -o bare \
    --slurm --wait --sbatch=--export=NONE --sbatch=--quie --sbatch=--mem-per-cpu=200 --workers 1 \
    --password-file password
expect 0 "$SHOCKCERT" audit bare --pubkey config/shockcert/shockcert.pub
expect 0 "$SHOCKCERT" audit bare --slurm --sbatch=--export=NONE
said "signature trusted"

echo "a dead controller"
expect 0 sweep -o held --slurm --sbatch=--hold 2> submitted
cp held/work/plan.json plan.json
"$SHOCKCERT" audit local --slurm --sbatch=--hold --work audits 2> audit-said &
audit=$!
await grep -qs submitted audit-said
kill "$controller"
wait "$controller" || true
daemons=$(echo "$daemons" | sed "s/\\b$controller //")
expect 2 sweep -o held --set q=1/8 --slurm 2> refusal
grep -q "cannot tell whether jobs are still queued" refusal || fail "silence was an empty queue"
cmp plan.json held/work/plan.json || fail "the plan changed under queued jobs"
wait "$audit" && fail "an audit passed without its jobs"
[ -n "$(find audits -name list)" ] || fail "queued jobs lost their folder"
echo "passed"
