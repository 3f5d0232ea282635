# Whoever can use Redis is a node of the cluster.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: statewire-redis
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: statewire-redis
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: statewire
