apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: nats
spec:
  template:
    spec:
      affinity:
        podAntiAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            - topologyKey: kubernetes.io/hostname
              labelSelector:
                matchLabels: {app.kubernetes.io/name: nats}
      containers:
        - name: main
          env:
            # At most 85% of the volume below.
            - {name: MAX_FILE_STORE, value: 85GiB}
            - {name: GOMEMLIMIT, value: 3GiB}
          ports:
            - {name: cluster, containerPort: 6222}
          resources:
            requests: {cpu: "1", memory: 4Gi}
            limits: {memory: 4Gi}
          volumeMounts:
            - {name: tls, mountPath: /etc/kaisho/tls, readOnly: true}
            - {name: authority, mountPath: /etc/kaisho/authority, readOnly: true}
      volumes:
        - name: tls
          secret: {secretName: nats-tls}
        - name: authority
          secret: {secretName: authority}
  # Every order waits for this disk to sync, so name a fast storageClassName here.
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 100Gi}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: redis
spec:
  template:
    spec:
      containers:
        - name: main
          env:
            # At most 40% of the limit.
            - {name: REDIS_MAXMEMORY, value: 3gb}
          resources:
            requests: {cpu: 500m, memory: 8Gi}
            limits: {memory: 8Gi}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
