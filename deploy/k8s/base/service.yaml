apiVersion: v1
kind: Service
metadata:
  name: statewire
  labels:
    app.kubernetes.io/name: statewire
spec:
  selector:
    app.kubernetes.io/name: statewire
  # The management port is left out: probes and Prometheus address the pod.
  ports:
    - name: http
      port: 80
      targetPort: http
