# The volume for the results. It has a file of its own, so that deleting the job does not delete it.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: rctvrp-results
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 5Gi
