apiVersion: apps/v1
kind: Deployment
metadata:
  name: statewire
  labels:
    app.kubernetes.io/name: statewire
spec:
  # One process locks the data directory, so the old pod must end before the new one starts.
  replicas: 1
  strategy:
    type: Recreate
  selector:
    matchLabels:
      app.kubernetes.io/name: statewire
  template:
    metadata:
      labels:
        app.kubernetes.io/name: statewire
    spec:
      automountServiceAccountToken: false
      # Service links would add STATEWIRE_PORT and the like, which look like our settings.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: statewire
          image: statewire
          args: [serve]
          envFrom:
            - configMapRef:
                name: statewire
          ports:
            - name: http
              containerPort: 8080
            - name: management
              containerPort: 9000
          startupProbe:
            httpGet:
              path: /q/health/started
              port: management
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 60
          readinessProbe:
            httpGet:
              path: /q/health/ready
              port: management
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            httpGet:
              path: /q/health/live
              port: management
            periodSeconds: 10
            timeoutSeconds: 3
          resources:
            requests:
              cpu: 250m
              memory: 512Mi
            limits:
              cpu: "2"
              memory: 512Mi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: data
              mountPath: /var/lib/statewire
            - name: keys
              mountPath: /etc/statewire/keys
              readOnly: true
            - name: tmp
              mountPath: /tmp
      volumes:
        - name: data
          persistentVolumeClaim:
            claimName: statewire-data
        - name: keys
          secret:
            secretName: statewire-keys
            # Needed only with a feed, and then the server itself names the missing file.
            optional: true
        - name: tmp
          emptyDir:
            sizeLimit: 64Mi
