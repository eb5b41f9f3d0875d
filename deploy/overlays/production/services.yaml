apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: any
spec:
  # Time for the gateways to find a new pod before its partner is stopped.
  minReadySeconds: 30
  template:
    spec:
      affinity:
        podAntiAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            # Never on a node with another pod of the same service.
            - topologyKey: kubernetes.io/hostname
              labelSelector:
                matchLabels: {app.kubernetes.io/component: service}
              matchLabelKeys: [app.kubernetes.io/name]
      containers:
        - name: main
          env:
            - {name: KAISHO_TLS_CERT, value: /etc/kaisho/tls/tls.crt}
            - {name: KAISHO_TLS_KEY, value: /etc/kaisho/tls/tls.key}
          # A service uses one core at most, and its standby does the same work.
          resources:
            requests: {cpu: "1", memory: 2Gi}
            limits: {memory: 4Gi}
          volumeMounts:
            - {name: tls, mountPath: /etc/kaisho/tls, readOnly: true}
      volumes:
        - name: tls
          secret: {secretName: venue-tls}
