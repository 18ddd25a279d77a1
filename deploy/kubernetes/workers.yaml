# A worker uses as many threads as its CPU limit allows. Change the fleet with `kubectl scale`.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: nqueens-cpu
spec:
  replicas: 2
  selector:
    matchLabels: {app: nqueens-cpu}
  template:
    metadata:
      labels: {app: nqueens-cpu}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: nqueens:latest
          args: [work, --server=nqueens:7468, --tls-ca=/keys/server.crt, --token-file=/keys/worker.token, --gpus=none]
          resources:
            limits: {cpu: "4", memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: keys, mountPath: /keys, readOnly: true}
      volumes:
        - name: keys
          secret:
            secretName: nqueens
            defaultMode: 288
            items:
              - {key: server.crt, path: server.crt}
              - {key: worker.token, path: worker.token}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: nqueens-gpu
spec:
  replicas: 0
  selector:
    matchLabels: {app: nqueens-gpu}
  template:
    metadata:
      labels: {app: nqueens-gpu}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      tolerations:
        - {key: nvidia.com/gpu, operator: Exists}
      containers:
        - name: worker
          image: nqueens
          args: [work, --server=nqueens:7468, --tls-ca=/keys/server.crt, --token-file=/keys/worker.token, --threads=0, --gpus=required]
          resources:
            limits: {cpu: "1", memory: 2Gi, nvidia.com/gpu: "1"}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: keys, mountPath: /keys, readOnly: true}
      volumes:
        - name: keys
          secret:
            secretName: nqueens
            defaultMode: 288
            items:
              - {key: server.crt, path: server.crt}
              - {key: worker.token, path: worker.token}
