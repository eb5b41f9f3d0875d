# It has no login, so it has no Service and admits no connection: reach it with `kubectl port-forward`.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: console
  labels: {app.kubernetes.io/name: console, app.kubernetes.io/component: client}
spec:
  # One at a time, as each new pod revokes the last one's key.
  replicas: 1
  strategy: {type: Recreate}
  selector:
    matchLabels: {app.kubernetes.io/name: console}
  template:
    metadata:
      labels: {app.kubernetes.io/name: console, app.kubernetes.io/component: client}
    spec:
      terminationGracePeriodSeconds: 10
      initContainers:
        # Only this container sees the operator's key.
        - name: key
          image: kaisho
          command: [python, -m, kaisho_console.key]
          env:
            - {name: KAISHO_ADDRESS, value: "gateway:50051"}
            - {name: KAISHO_KEY_FILE, value: /run/kaisho/console.key}
            - name: OPERATOR_KEY
              valueFrom:
                secretKeyRef: {name: first-keys, key: operator.key}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          resources:
            requests: {cpu: 50m, memory: 128Mi}
            limits: {memory: 512Mi}
          volumeMounts:
            - {name: key, mountPath: /run/kaisho}
      containers:
        - name: main
          image: kaisho
          args: [serve, console]
          envFrom:
            - secretRef: {name: nats-public}
          env:
            - {name: KAISHO_LISTEN, value: "0.0.0.0:8080"}
            - {name: KAISHO_ADDRESS, value: "gateway:50051"}
            - {name: KAISHO_KEY_FILE, value: /run/kaisho/console.key}
            - {name: KAISHO_NATS_URL, value: "nats://public:$(NATS_PUBLIC_PASSWORD)@feed:4222"}
          ports:
            - {name: http, containerPort: 8080}
          readinessProbe:
            httpGet: {port: 8080, path: /healthz}
            periodSeconds: 2
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {port: 8080, path: /healthz}
            timeoutSeconds: 5
            failureThreshold: 6
          resources:
            requests: {cpu: 50m, memory: 128Mi}
            limits: {memory: 512Mi}
          volumeMounts:
            - {name: key, mountPath: /run/kaisho, readOnly: true}
      volumes:
        - name: key
          emptyDir: {medium: Memory, sizeLimit: 1Mi}
