#!/usr/bin/env bash
# One shard of a study for each task of a Slurm job array:
#
#   sbatch --array=1-100 cluster/shards.sbatch 100 run study.json
#   bundlesim merge results/study.shard-*.h5 --out results/study.h5
#
# The first argument is the number of shards, and the rest go to bundlesim. To finish the shards
# that merge names, submit the same line with only those in --array. BUNDLESIM is the program's path.
#
# No memory is asked for below, since Slurm refuses --mem beside --mem-per-cpu even when one of them
# is in the script. Give sbatch either, or take the cluster's default.
#
#SBATCH --job-name=bundlesim
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=4
#SBATCH --time=01:00:00
#SBATCH --output=bundlesim-%A-%a.log
#SBATCH --open-mode=append
#SBATCH --requeue
#SBATCH --signal=B:TERM@60
set -euo pipefail

if (($# < 2)) || [[ -z ${SLURM_ARRAY_TASK_ID:-} ]]; then
  echo "usage: sbatch --array=1-K shards.sbatch K run STUDY.json [OPTIONS]" >&2
  exit 2
fi

# With exec, Slurm's warning a minute before the time limit reaches the run, which saves and stops.
exec "${BUNDLESIM:-bundlesim}" "${@:2}" --shard "$SLURM_ARRAY_TASK_ID/$1" \
  --threads "${SLURM_CPUS_PER_TASK:-1}"
