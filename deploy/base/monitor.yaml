# Reports how full NATS and Redis are. It is idle until the settings name an OTLP endpoint.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: monitor
  labels: {app.kubernetes.io/name: monitor, app.kubernetes.io/component: monitor}
spec:
  replicas: 1
  selector:
    matchLabels: {app.kubernetes.io/name: monitor}
  template:
    metadata:
      labels: {app.kubernetes.io/name: monitor, app.kubernetes.io/component: monitor}
    spec:
      terminationGracePeriodSeconds: 10
      containers:
        - name: main
          image: kaisho
          command: [python, -m, kaisho_telemetry.store_monitor]
          envFrom:
            - configMapRef: {name: settings}
            - secretRef: {name: redis}
          env:
            - {name: KAISHO_REDIS_URL, value: "redis://:$(REDIS_PASSWORD)@redis:6379"}
          resources:
            requests: {cpu: 10m, memory: 96Mi}
            limits: {memory: 256Mi}
