#!/bin/bash
# A study as a job array: each task does one shard, on a local Ray of its own.
#   sbatch cluster/slurm/array.sbatch CONFIG OUT
#SBATCH --job-name=rctvrp
#SBATCH --array=1-8
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=8
#SBATCH --mem-per-cpu=1G
#SBATCH --time=04:00:00
set -eu

# SHARDS lets you send some tasks again: SHARDS=8 sbatch --array=3,5 …
exec rctvrp study "$1" --out "$2" --shard "$SLURM_ARRAY_TASK_ID/${SHARDS:-$SLURM_ARRAY_TASK_COUNT}"
