# Build from the project's root:  docker build -f cluster/kuberay/Dockerfile -t rctvrp:0.1.0 .
# The version of Ray must be the rayVersion in rayjob.yaml.
FROM rayproject/ray:2.61.0-py311-cpu

COPY --chown=ray:users pyproject.toml README.md /home/ray/project/
COPY --chown=ray:users rctvrp /home/ray/project/rctvrp
COPY --chown=ray:users cluster /home/ray/project/cluster
COPY --chown=ray:users configs /home/ray/project/configs
COPY --chown=ray:users docs /home/ray/project/docs
COPY --chown=ray:users instances /home/ray/project/instances
RUN pip install --no-cache-dir /home/ray/project "ray[default]==2.61.0"
