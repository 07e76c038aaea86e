#!/bin/bash
# Runs a coordinator, and a worker on every node, until the result is printed.
#   sbatch -N 8 --time=12:00:00 census.sbatch -k 2 -n 11 --state DIR
# The arguments are those of `syncolor coordinator`. Every node must see DIR, and have syncolor on
# its PATH. The job requeues itself before its time limit, and resumes whenever it is restarted.
#
#SBATCH --job-name=syncolor
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --no-kill
#SBATCH --requeue
#SBATCH --signal=B:USR1@60
#SBATCH --open-mode=append
set -uo pipefail

say() { echo "census.sbatch: $*" >&2; }

state='' previous=''
for argument in "$@"; do
  [[ $previous == --state ]] && state=$argument
  [[ $argument == --state=* ]] && state=${argument#--state=}
  previous=$argument
done
[[ -n $state ]] || { say "give --state DIR, on a file system that every node sees" && exit 2; }
command -v syncolor >/dev/null || { say "syncolor is not on the PATH" && exit 2; }
access=$state/access.json

# A worker that crashes is started again, so that the coordinator can tell a bad unit from bad luck.
# shellcheck disable=SC2317 # It runs on the nodes, through srun.
keep_working() {
  for _ in 1 2 3 4 5; do
    syncolor worker --access "$1" && return
    (($? > 128)) || return
  done
}

syncolor coordinator "$@" &
coordinator=$!
workers='' requeue=false
alive() { kill -0 "$1" 2>/dev/null; }
stop() { kill "$coordinator" 2>/dev/null; }
trap 'requeue=true; stop' USR1
trap stop TERM INT

# Until the coordinator answers, the access file may be that of an earlier, finished run.
while alive "$coordinator" && ! syncolor status --access "$access" &>/dev/null; do sleep 0.2; done
if alive "$coordinator"; then
  # Unbound, a task may use every CPU that the job has on its node.
  SLURM_CPU_BIND=none srun --no-kill --kill-on-bad-exit=0 --wait=0 --mpi=none --export=ALL \
    ${SLURM_CPUS_PER_TASK:+--cpus-per-task="$SLURM_CPUS_PER_TASK"} \
    bash -c "$(declare -f keep_working); keep_working \"\$1\"" worker "$access" &
  workers=$!
fi

# With its workers gone, the job would only sit out its time. Workers that have finished leave a
# moment before the coordinator does, hence the wait.
declare -i deserted=0
while alive "$coordinator"; do
  alive "$workers" || deserted+=1
  ((deserted == 300)) && say "every worker has left; the same command resumes" && stop
  sleep 0.2
done
wait "$coordinator"
status=$?
((deserted >= 300 && status > 128)) && status=1

if $requeue && ((status > 128)); then
  say "the time limit is near; requeueing"
  for _ in 1 2 3 4 5; do
    scontrol requeue "$SLURM_JOB_ID" && break
    sleep 5
  done
elif ((status == 0)) && [[ -n $workers ]]; then
  # Lets the workers end by themselves, but does not wait for one on a lost node.
  for _ in {1..50}; do alive "$workers" && sleep 0.2; done
fi
exit "$status"
