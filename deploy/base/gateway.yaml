apiVersion: apps/v1
kind: Deployment
metadata:
  name: gateway
  labels: {app.kubernetes.io/name: gateway, app.kubernetes.io/component: gateway}
spec:
  replicas: 1
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels: {app.kubernetes.io/name: gateway}
  template:
    metadata:
      labels: {app.kubernetes.io/name: gateway, app.kubernetes.io/component: gateway}
    spec:
      containers:
        - name: main
          args: [serve, gateway]
          env:
            - {name: KAISHO_LISTEN, value: "0.0.0.0:50051"}
            - {name: KAISHO_KEYS_DIR, value: /etc/kaisho/keys}
          ports:
            - {name: grpc, containerPort: 50051}
          # New connections keep arriving until every node has heard that the pod is going.
          lifecycle:
            preStop:
              sleep: {seconds: 5}
          volumeMounts:
            - {name: keys, mountPath: /etc/kaisho/keys, readOnly: true}
      volumes:
        - name: keys
          secret: {secretName: first-keys}
---
apiVersion: v1
kind: Service
metadata:
  name: gateway
spec:
  selector: {app.kubernetes.io/name: gateway}
  ports:
    - {name: grpc, port: 50051, appProtocol: grpc}
