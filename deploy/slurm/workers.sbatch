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
gpus=none
[[ -z ${SLURM_JOB_GPUS:-} ]] || gpus=required

# With exec, Slurm's SIGTERM reaches the worker, which hands in what it has.
exec "${NQUEENS_PROGRAM:-nqueens}" work \
  --threads "${SLURM_CPUS_PER_TASK:-$SLURM_CPUS_ON_NODE}" --gpus "$gpus" --grace "${NQUEENS_GRACE_SECONDS:-100}" \
  --exit-when-idle "${NQUEENS_IDLE_SECONDS:-120}" "$@"
