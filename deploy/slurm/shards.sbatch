#!/usr/bin/env bash
# A count as a job array, with no coordinator. Its arguments are the number of shards, a folder for
# their ledgers, and then what `nqueens count` takes:
#
#   sbatch --array=0-99 --cpus-per-task=32 --time=12:00:00 shards.sbatch 100 q26 26
#   nqueens merge q26/*.ledger      # prints the count, or the --array to submit again
#
# An array has at most 1,001 tasks. For more shards, submit it again with NQUEENS_SHARD_OFFSET=1000,
# then 2000 and so on, in the environment: task T then counts shard T plus the offset.
#
#SBATCH --job-name=nqueens
#SBATCH --ntasks=1
#SBATCH --time=04:00:00
#SBATCH --signal=B:TERM@120
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --output=nqueens-%A-%a.log
set -euo pipefail

usage="usage: sbatch --array=0-99 shards.sbatch 100 FOLDER N [OPTION...]"
shard=${SLURM_ARRAY_TASK_ID:?$usage} shards=${1:?$usage} folder=${2:?$usage}
shift 2
shard=$((shard + ${NQUEENS_SHARD_OFFSET:-0}))
# Where Slurm does not confine devices, a job without GPUs would see those of others.
gpus=none threads=${SLURM_CPUS_PER_TASK:-$SLURM_CPUS_ON_NODE}
if [[ -n ${SLURM_JOB_GPUS:-} ]]; then
  # Each card needs a core to feed it.
  IFS=, read -ra cards <<<"$SLURM_JOB_GPUS"
  gpus=required threads=$((threads > ${#cards[@]} ? threads - ${#cards[@]} : 1))
fi
# A job that is cancelled or preempted is killed after KillWait seconds.
kill_wait=$(scontrol show config 2>/dev/null | awk '$1 == "KillWait" { print $3 }') || true
grace=$((${kill_wait:-30} - 10))
grace=${NQUEENS_GRACE_SECONDS:-$((grace < 0 ? 0 : grace < 100 ? grace : 100))}

# With exec, Slurm's SIGTERM reaches the program, which writes down what it has.
exec "${NQUEENS_PROGRAM:-nqueens}" count "$@" --shard "$shard/$shards" --ledger "$folder/$shard.ledger" \
  --threads "$threads" --gpus "$gpus" --grace "$grace"
