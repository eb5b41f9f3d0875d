apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: nats
  labels: {app.kubernetes.io/name: nats, app.kubernetes.io/component: store}
spec:
  serviceName: nats
  replicas: 1
  # No server of a cluster is ready until it has peers.
  podManagementPolicy: Parallel
  selector:
    matchLabels: {app.kubernetes.io/name: nats}
  template:
    metadata:
      labels: {app.kubernetes.io/name: nats, app.kubernetes.io/component: store}
    spec:
      terminationGracePeriodSeconds: 60
      containers:
        - name: main
          image: nats:2.15-alpine
          command: [nats-server, --config, /etc/nats/nats.conf]
          envFrom:
            - secretRef: {name: nats-venue}
            - secretRef: {name: nats-public}
          env:
            - name: POD_NAME
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
            # At most 85% of the volume. The rest is for the file system, and for Raft's logs, which NATS does not count.
            - {name: MAX_FILE_STORE, value: 4GiB}
            # Three quarters of the memory limit, which Go does not know of. NATS gives up its caches to stay under it.
            - {name: GOMEMLIMIT, value: 1536MiB}
          ports:
            - {name: client, containerPort: 4222}
            - {name: monitor, containerPort: 8222}
          # Until every stream has caught up, so that a rollout never has two servers behind.
          startupProbe:
            httpGet: {port: 8222, path: /healthz}
            periodSeconds: 2
            timeoutSeconds: 5
            failureThreshold: 900
          readinessProbe:
            httpGet: {port: 8222, path: "/healthz?js-server-only=true"}
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {port: 8222, path: "/healthz?js-enabled-only=true"}
            timeoutSeconds: 5
            failureThreshold: 6
          resources:
            requests: {cpu: 100m, memory: 128Mi}
            limits: {memory: 2Gi}
          volumeMounts:
            - {name: config, mountPath: /etc/nats, readOnly: true}
            - {name: data, mountPath: /data}
      volumes:
        - name: config
          configMap: {name: nats}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 5Gi}
---
# A name for each server.
apiVersion: v1
kind: Service
metadata:
  name: nats
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app.kubernetes.io/name: nats}
  ports:
    - {name: client, port: 4222}
---
# Any ready server, for subscribers with the public login.
apiVersion: v1
kind: Service
metadata:
  name: feed
spec:
  selector: {app.kubernetes.io/name: nats}
  ports:
    - {name: client, port: 4222}
