# For the services that keep history, and the archive.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: any
spec:
  template:
    spec:
      containers:
        - name: main
          env:
            - name: REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: redis, key: REDIS_PASSWORD}
            - {name: KAISHO_REDIS_URL, value: "redis://:$(REDIS_PASSWORD)@redis:6379"}
