apiVersion: apps/v1
kind: Deployment
metadata:
  name: statewire
spec:
  replicas: 3
  strategy:
    type: RollingUpdate
    rollingUpdate:
      maxSurge: 1
      maxUnavailable: 0
  template:
    spec:
      # 5 s for the Service to forget the pod, at most 10 s for the hand-over, and the rest to exit.
      terminationGracePeriodSeconds: 30
      containers:
        - name: statewire
          lifecycle:
            preStop:
              exec:
                command: [sleep, "5"]
          ports:
            - name: cluster
              containerPort: 7800
            # A token names one pod, so UDP goes to its machine and not through the Service.
            # That allows one pod on each machine: a rolling update needs a fourth.
            - name: udp
              containerPort: 5001
              hostPort: 5001
              protocol: UDP
          env:
            - name: QUARKUS_REDIS_STATEWIRE_PASSWORD
              valueFrom:
                secretKeyRef:
                  name: statewire-redis
                  key: password
            - name: STATEWIRE_CLUSTER_REDIS_URL
              value: redis://statewire-redis:6379
            - name: STATEWIRE_CLUSTER_PORT
              value: "7800"
            - name: STATEWIRE_CLUSTER_ADDRESS
              valueFrom:
                fieldRef:
                  fieldPath: status.podIP
            - name: STATEWIRE_UDP_PORT
              value: "5001"
            - name: STATEWIRE_UDP_PUBLIC_ADDRESS
              valueFrom:
                fieldRef:
                  fieldPath: status.hostIP
      volumes:
        - name: data
          persistentVolumeClaim: null
          emptyDir:
            sizeLimit: 1Mi
