apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: statewire-data
  labels:
    app.kubernetes.io/name: statewire
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 1Gi
