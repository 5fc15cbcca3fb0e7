#!/bin/bash
# A study on one Ray cluster that spans the allocation, with one dashboard.
#   sbatch cluster/slurm/cluster.sbatch CONFIG OUT
#SBATCH --job-name=rctvrp
#SBATCH --nodes=4
#SBATCH --exclusive
#SBATCH --ntasks-per-node=1
#SBATCH --mem=0
#SBATCH --time=04:00:00
# Five minutes before the end only the command is signalled, while Ray still runs.
#SBATCH --signal=B:TERM@300
set -eu

# Every node reads the token from the shared home folder.
ray get-auth-token --generate > /dev/null
export RAY_worker_niceness=0
head=$SLURMD_NODENAME:6379
step=(srun --ntasks-per-node=1 --whole --cpu-bind=none)

# Each node offers its own CPUs. Ray ignores SIGTERM, so that the command can still save its work.
start='exec env --block-signal=TERM ray start --block --disable-usage-stats --num-cpus="$SLURM_CPUS_ON_NODE" "$@"'
ray_start=(bash -c "$start" ray)

"${step[@]}" --nodes=1 --ntasks=1 --nodelist="$SLURMD_NODENAME" "${ray_start[@]}" --head --port=6379 &
until ray health-check --address="$head" 2> /dev/null; do
    if (( SECONDS > 120 )) || ! kill -0 $! 2> /dev/null; then
        echo "The head of the Ray cluster has not come up on $SLURMD_NODENAME." >&2
        exit 1
    fi
    sleep 2
done

# The study begins at once, and takes each node as it joins.
if (( (others = SLURM_JOB_NUM_NODES - 1) > 0 )); then
    "${step[@]}" --nodes="$others" --ntasks="$others" --exclude="$SLURMD_NODENAME" \
        "${ray_start[@]}" --address="$head" &
fi

# When this ends, so does the job, and Slurm ends the steps above.
exec rctvrp study "$1" --out "$2" --address "$head"
