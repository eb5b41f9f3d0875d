# Pod N is shard N. An overlay sets the replicas from KAISHO_SHARDS.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: matching
  # With "copy", an apply can leave these pods alone until their standbys have been replaced.
  labels: {app.kubernetes.io/name: matching, app.kubernetes.io/component: service, copy: first}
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
