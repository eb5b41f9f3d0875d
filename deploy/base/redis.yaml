# History. One is enough, since trading goes on without it. It holds what is not archived yet, and a little more.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: redis
  labels: {app.kubernetes.io/name: redis, app.kubernetes.io/component: store}
spec:
  serviceName: redis
  replicas: 1
  selector:
    matchLabels: {app.kubernetes.io/name: redis}
  template:
    metadata:
      labels: {app.kubernetes.io/name: redis, app.kubernetes.io/component: store}
    spec:
      terminationGracePeriodSeconds: 120
      containers:
        - name: main
          image: redis:7.4-alpine
          command: [redis-server]
          args:
            - --bind
            - 0.0.0.0
            - --port
            - "6379"
            - --requirepass
            - $(REDIS_PASSWORD)
            - --dir
            - /data
            - --save
            - 300 1
            - --stop-writes-on-bgsave-error
            - "no"
            - --maxmemory
            - $(REDIS_MAXMEMORY)
            # Kaisho would not notice that single keys were evicted.
            - --maxmemory-policy
            - noeviction
          envFrom:
            - secretRef: {name: redis}
          env:
            # At most 40% of the limit, since saving forks and can double it. When it is full, Redis refuses writes.
            - {name: REDIS_MAXMEMORY, value: 800mb}
          ports:
            - {name: redis, containerPort: 6379}
          readinessProbe:
            tcpSocket: {port: 6379}
            periodSeconds: 2
          livenessProbe:
            tcpSocket: {port: 6379}
            failureThreshold: 6
          resources:
            requests: {cpu: 50m, memory: 64Mi}
            limits: {memory: 2Gi}
          volumeMounts:
            - {name: data, mountPath: /data}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 2Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: redis
spec:
  selector: {app.kubernetes.io/name: redis}
  ports:
    - {name: redis, port: 6379}
