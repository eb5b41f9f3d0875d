apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: any
spec:
  serviceName: venue
  replicas: 1
  podManagementPolicy: Parallel
  template:
    spec:
      containers:
        - name: main
          env:
            - {name: KAISHO_LISTEN, value: "0.0.0.0:7000"}
          ports:
            - {name: grpc, containerPort: 7000}
