#!/bin/bash
# Adds a worker to a run for each task of a job array.
#   sbatch --array=1-50 --cpus-per-task=8 workers.sbatch DIR/access.json [OPTIONS OF syncolor worker]
# A worker keeps nothing, so it may start late, be preempted or reach its time limit at any moment.
#
#SBATCH --job-name=syncolor-worker
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

(($# > 0)) || { echo "workers.sbatch: give the run's access file, DIR/access.json" >&2 && exit 2; }
exec syncolor worker --access "$@"
