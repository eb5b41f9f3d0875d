# One is enough, since trading goes on without it. As a "service" it gets what is in process/, and a name under venue.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: archive
  labels: {app.kubernetes.io/name: archive, app.kubernetes.io/component: service}
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: archive}
  template:
    metadata:
      labels: {app.kubernetes.io/name: archive, app.kubernetes.io/component: service}
    spec:
      containers:
        - name: main
          args: [serve, archive]
          env:
            # Not among the settings, or the toolbox would take a folder of its own for the archive.
            - {name: KAISHO_ARCHIVE, value: /data/archive}
            - {name: KAISHO_ARCHIVE_CATALOG, value: /data/catalog}
            - {name: TMPDIR, value: /scratch}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: scratch, mountPath: /scratch}
      volumes:
        - name: scratch
          emptyDir: {}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
