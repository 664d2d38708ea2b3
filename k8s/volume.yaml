apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: sfplus-results
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 10Gi
