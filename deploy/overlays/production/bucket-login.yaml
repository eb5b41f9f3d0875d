# For the archive and the toolbox.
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
            # The folder gives way to the bucket in the settings.
            - {name: KAISHO_ARCHIVE, $patch: delete}
            - name: AWS_ACCESS_KEY_ID
              valueFrom:
                secretKeyRef: {name: bucket, key: AWS_ACCESS_KEY_ID}
            - name: AWS_SECRET_ACCESS_KEY
              valueFrom:
                secretKeyRef: {name: bucket, key: AWS_SECRET_ACCESS_KEY}
            # No policy lets a pod reach the node's metadata service, so asking it could only time out.
            - {name: AWS_EC2_METADATA_DISABLED, value: "true"}
