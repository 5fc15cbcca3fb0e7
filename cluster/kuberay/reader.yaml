# A pod from which to copy the results, at any time after the job's cluster has ended.
apiVersion: v1
kind: Pod
metadata:
  name: rctvrp-reader
spec:
  restartPolicy: Never
  containers:
    - name: reader
      image: rctvrp:0.1.0
      command: [sleep, "3600"]
      volumeMounts:
        - {name: results, mountPath: /results, readOnly: true}
  volumes:
    - name: results
      persistentVolumeClaim:
        claimName: rctvrp-results
