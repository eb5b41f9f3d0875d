# Pod N is shard N. An overlay sets the replicas from KAISHO_SHARDS.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: matching
  labels: {app.kubernetes.io/name: matching, app.kubernetes.io/component: service}
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: matching, copy: first}
  template:
    metadata:
      labels: {app.kubernetes.io/name: matching, app.kubernetes.io/component: service, copy: first}
    spec:
      containers:
        - name: main
          args: [serve, matching]
          env:
            - name: KAISHO_SHARD
              valueFrom:
                fieldRef:
                  fieldPath: metadata.labels['apps.kubernetes.io/pod-index']
