# Only the public ports are open to all. The kubelet's probes need no rule.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: statewire
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: statewire
  policyTypes: [Ingress]
  ingress:
    - ports:
        - port: 8080
        - protocol: UDP
    # Name the namespace of your Prometheus here.
    - from:
        - namespaceSelector:
            matchLabels:
              kubernetes.io/metadata.name: monitoring
      ports:
        - port: 9000
