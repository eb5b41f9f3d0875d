# The stateful services but matching. Their state is in NATS; they are StatefulSets for their pods' stable names.
# What they have in common is in process/ and history.yaml.
apiVersion: v1
kind: Service
metadata:
  name: venue
spec:
  clusterIP: None
  # The gateway asks each pod whether it leads, so a name must resolve whatever the pod's readiness.
  publishNotReadyAddresses: true
  selector: {app.kubernetes.io/component: service}
  ports:
    - {name: grpc, port: 7000, appProtocol: grpc}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: risk
  labels: {app.kubernetes.io/name: risk, app.kubernetes.io/component: service}
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: risk}
  template:
    metadata:
      labels: {app.kubernetes.io/name: risk, app.kubernetes.io/component: service}
    spec:
      containers:
        - name: main
          args: [serve, risk]
          env:
            - {name: KAISHO_VENUE, value: /etc/kaisho/rulebook/venue.toml}
          volumeMounts:
            - {name: rulebook, mountPath: /etc/kaisho/rulebook, readOnly: true}
      volumes:
        - name: rulebook
          configMap: {name: rulebook}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: funding
  labels: {app.kubernetes.io/name: funding, app.kubernetes.io/component: service}
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: funding}
  template:
    metadata:
      labels: {app.kubernetes.io/name: funding, app.kubernetes.io/component: service}
    spec:
      containers:
        - name: main
          args: [serve, funding]
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: settlement
  labels: {app.kubernetes.io/name: settlement, app.kubernetes.io/component: service}
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: settlement}
  template:
    metadata:
      labels: {app.kubernetes.io/name: settlement, app.kubernetes.io/component: service}
    spec:
      containers:
        - name: main
          args: [serve, settlement]
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: marketdata
  labels: {app.kubernetes.io/name: marketdata, app.kubernetes.io/component: service}
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: marketdata}
  template:
    metadata:
      labels: {app.kubernetes.io/name: marketdata, app.kubernetes.io/component: service}
    spec:
      containers:
        - name: main
          args: [serve, marketdata]
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: surveillance
  labels: {app.kubernetes.io/name: surveillance, app.kubernetes.io/component: service}
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: surveillance}
  template:
    metadata:
      labels: {app.kubernetes.io/name: surveillance, app.kubernetes.io/component: service}
    spec:
      containers:
        - name: main
          args: [serve, surveillance]
