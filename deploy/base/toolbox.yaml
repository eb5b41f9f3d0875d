# Where an operator runs the command line, so that a backup or a replay takes no memory from a service.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: toolbox
  labels: {app.kubernetes.io/name: toolbox, app.kubernetes.io/component: client}
spec:
  serviceName: venue
  replicas: 1
  selector:
    matchLabels: {app.kubernetes.io/name: toolbox}
  template:
    metadata:
      labels: {app.kubernetes.io/name: toolbox, app.kubernetes.io/component: client}
    spec:
      terminationGracePeriodSeconds: 1
      containers:
        - name: main
          image: kaisho
          command: [sleep, "2147483647"]
          workingDir: /scratch
          envFrom:
            - configMapRef: {name: settings}
            - secretRef: {name: nats-venue}
          env:
            - {name: KAISHO_ADDRESS, value: "gateway:50051"}
            - {name: KAISHO_NATS_URL, value: "nats://venue:$(NATS_PASSWORD)@nats-0.nats:4222"}
            - {name: TMPDIR, value: /scratch}
            - name: KAISHO_KEY
              valueFrom:
                secretKeyRef: {name: first-keys, key: operator.key}
          resources:
            requests: {cpu: 10m, memory: 32Mi}
            limits: {memory: 8Gi}
          volumeMounts:
            - {name: scratch, mountPath: /scratch}
      volumes:
        - name: scratch
          emptyDir: {}
