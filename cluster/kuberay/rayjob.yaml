# A study on a cluster that lives only for it. Only the head mounts the results.
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: rctvrp-study
spec:
  entrypoint: >-
    rctvrp study /home/ray/project/configs/studies/example.toml
    --address auto --wait 1800 --out /results/example
  shutdownAfterJobFinishes: true
  ttlSecondsAfterFinished: 600  # time to look at the dashboard
  rayClusterSpec:
    rayVersion: "2.61.0"
    authOptions:
      mode: token
    enableInTreeAutoscaling: true
    headGroupSpec:
      rayStartParams:
        num-cpus: "0"  # its CPUs are for the driver and the coordinators
        disable-usage-stats: "true"
      template:
        spec:
          securityContext:
            fsGroup: 100  # the group of the image's user, so that it can write the results
          containers:
            - name: ray-head
              image: &image rctvrp:0.1.0
              resources:
                requests: &head {cpu: "2", memory: 8Gi}
                limits: *head
              volumeMounts:
                - {name: results, mountPath: /results}
          volumes:
            - name: results
              persistentVolumeClaim:
                claimName: rctvrp-results
    workerGroupSpecs:
      - groupName: solvers
        replicas: 1
        minReplicas: 1
        maxReplicas: 8
        rayStartParams: {}
        template:
          spec:
            containers:
              - name: ray-worker
                image: *image
                env:
                  - {name: RAY_worker_niceness, value: "0"}
                resources:
                  requests: &worker {cpu: "8", memory: 8Gi}
                  limits: *worker
