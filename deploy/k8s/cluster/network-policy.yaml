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
---
# On top of the base's policy, which closes this port.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: statewire-nodes
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: statewire
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: statewire
      ports:
        - port: 7800
