#!/usr/bin/env bash
# Workers as a job array. Options on the command line override these:
#
#   export NQUEENS_SERVER=HOST:7468 NQUEENS_TLS_CA=keys/server.crt NQUEENS_TOKEN_FILE=keys/worker.token
#   sbatch --array=1-50 --cpus-per-task=32 --gres=gpu:4 --time=12:00:00 workers.sbatch
#
#SBATCH --job-name=nqueens
#SBATCH --array=1-4
#SBATCH --ntasks=1
#SBATCH --time=04:00:00
#SBATCH --signal=B:TERM@120
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --output=nqueens-%A-%a.log
set -euo pipefail

: "${NQUEENS_SERVER:?set it to the HOST:PORT of the coordinator}"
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

# With exec, Slurm's SIGTERM reaches the worker, which hands in what it has.
exec "${NQUEENS_PROGRAM:-nqueens}" work \
  --threads "$threads" --gpus "$gpus" --grace "$grace" \
  --exit-when-idle "${NQUEENS_IDLE_SECONDS:-120}" "$@"
