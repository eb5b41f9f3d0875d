apiVersion: apps/v1
kind: Deployment
metadata:
  name: gateway
spec:
  template:
    spec:
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: gateway}
      containers:
        - name: main
          env:
            - {name: KAISHO_TLS_CERT, value: /etc/kaisho/tls/tls.crt}
            - {name: KAISHO_TLS_KEY, value: /etc/kaisho/tls/tls.key}
          resources:
            requests: {cpu: "1", memory: 1Gi}
          volumeMounts:
            - {name: tls, mountPath: /etc/kaisho/tls, readOnly: true}
      volumes:
        - name: tls
          secret: {secretName: gateway-tls}
