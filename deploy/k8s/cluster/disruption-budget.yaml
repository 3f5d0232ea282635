apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: statewire
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: statewire
