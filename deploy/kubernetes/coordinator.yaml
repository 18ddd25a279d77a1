apiVersion: v1
kind: Service
metadata:
  name: nqueens
spec:
  selector: {app: nqueens-coordinator}
  ports:
    - {name: grpc, port: 7468}
    - {name: https, port: 7469}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: nqueens-coordinator
spec:
  replicas: 1  # A database has one coordinator.
  serviceName: nqueens
  selector:
    matchLabels: {app: nqueens-coordinator}
  template:
    metadata:
      labels: {app: nqueens-coordinator}
    spec:
      automountServiceAccountToken: false
      # Kubernetes would set NQUEENS_* variables of its own for the service.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: coordinator
          image: nqueens:latest
          args:
            - serve
            - --db=/data/count.db
            - --listen=0.0.0.0:7468
            - --http=0.0.0.0:7469
            - --tls-cert=/keys/server.crt
            - --tls-key=/keys/server.key
            - --operator-token-file=/keys/operator.token
            - --worker-token-file=/keys/worker.token
          env:  # For the probes, and for `kubectl exec`.
            - {name: NQUEENS_TLS_CA, value: /keys/server.crt}
            - {name: NQUEENS_TOKEN_FILE, value: /keys/operator.token}
          resources:
            requests: {cpu: 500m, memory: 512Mi}
          # Kubernetes' own gRPC probe has no TLS. A large database takes minutes to check at start.
          startupProbe:
            exec: {command: [nqueens, health]}
            timeoutSeconds: 20
            failureThreshold: 180
          readinessProbe:
            exec: {command: [nqueens, health]}
            timeoutSeconds: 20
          livenessProbe:
            exec: {command: [nqueens, health]}
            timeoutSeconds: 20
            periodSeconds: 60
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: keys, mountPath: /keys, readOnly: true}
            - {name: data, mountPath: /data}
      volumes:
        - name: keys
          secret: {secretName: nqueens, defaultMode: 288}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
