# No sticky sessions: any pod takes any client. Add a host and TLS in your own overlay.
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: statewire
spec:
  rules:
    - http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service:
                name: statewire
                port:
                  name: http
