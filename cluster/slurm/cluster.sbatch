#!/bin/bash
# A study on one Ray cluster that spans the allocation, with one dashboard.
#   sbatch cluster/slurm/cluster.sbatch CONFIG OUT
#SBATCH --job-name=rctvrp
#SBATCH --nodes=4
#SBATCH --exclusive
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=16
#SBATCH --time=04:00:00
set -eu

# Every node reads the token from the shared home folder.
ray get-auth-token --generate > /dev/null
head=$SLURMD_NODENAME:6379
ray_start=(ray start --block --disable-usage-stats --num-cpus="$SLURM_CPUS_PER_TASK")
step=(srun --ntasks-per-node=1 --cpus-per-task="$SLURM_CPUS_PER_TASK")

"${step[@]}" --nodes=1 --ntasks=1 --nodelist="$SLURMD_NODENAME" "${ray_start[@]}" --head --port=6379 &
for _ in $(seq 60); do
    ray health-check --address="$head" 2> /dev/null && break
    sleep 2
done

# The study begins at once, and takes each node as it joins.
if (( (others = SLURM_JOB_NUM_NODES - 1) > 0 )); then
    "${step[@]}" --nodes="$others" --ntasks="$others" --exclude="$SLURMD_NODENAME" \
        "${ray_start[@]}" --address="$head" &
fi

# When this ends, so does the job, and Slurm ends the steps above.
rctvrp study "$1" --out "$2" --address "$head"
