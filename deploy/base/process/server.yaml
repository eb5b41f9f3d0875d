# The gateway and the stateful services.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: any
spec:
  template:
    spec:
      # A leader allows itself 20 seconds to leave a snapshot and hand over.
      terminationGracePeriodSeconds: 30
      containers:
        - name: main
          image: kaisho
          envFrom:
            - configMapRef: {name: settings}
            - secretRef: {name: nats-venue}
            - secretRef: {name: token}
          env:
            - {name: KAISHO_NATS_URL, value: "nats://venue:$(NATS_PASSWORD)@nats-0.nats:4222"}
            # Each of a pair begins on a different NATS server.
            - name: KAISHO_ORDINAL
              valueFrom:
                fieldRef: {fieldPath: "metadata.labels['apps.kubernetes.io/pod-index']"}
            # A port of its own, because the kubelet's probe speaks no TLS.
            - {name: KAISHO_HEALTH_LISTEN, value: "0.0.0.0:7001"}
          ports:
            - {name: health, containerPort: 7001}
          # The gateway opens its port only once it has reached NATS.
          startupProbe:
            grpc: {port: 7001, service: liveness}
            periodSeconds: 2
            timeoutSeconds: 5
            failureThreshold: 150
          # Ready means recovered, as the leader or as a standby. Asking for "leader" would stall a rollout for ever.
          readinessProbe:
            grpc: {port: 7001}
            periodSeconds: 2
            timeoutSeconds: 5
          # It passes during recovery, however long. The minute's patience is for the pause of a large snapshot.
          livenessProbe:
            grpc: {port: 7001, service: liveness}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          # No limit on CPU: a throttled leader would lose its lease.
          # A service must stay under 40% of its memory. A forked snapshot about doubles it, and on cgroup v2 running
          # out kills the whole container, not just the fork.
          resources:
            requests: {cpu: 100m, memory: 192Mi}
            limits: {memory: 2Gi}
