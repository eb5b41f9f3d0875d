apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: any
spec:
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
          # 30 seconds for the gateways to find a new pod before its partner is stopped. This stands in for
          # minReadySeconds, which older versions of Kubernetes ignore for Parallel pods.
          readinessProbe: {successThreshold: 15}
          # A service uses one core at most, and its standby does the same work. The memory is for 2Gi of state, and a
          # forked snapshot of it. All of it is requested, so that the node has it when the snapshot comes.
          resources:
            requests: {cpu: "1", memory: 5Gi}
            limits: {memory: 5Gi}
          volumeMounts:
            - {name: tls, mountPath: /etc/kaisho/tls, readOnly: true}
      volumes:
        - name: tls
          secret: {secretName: venue-tls}
