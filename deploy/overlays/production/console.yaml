apiVersion: apps/v1
kind: Deployment
metadata:
  name: console
spec:
  template:
    spec:
      initContainers:
        - name: key
          env:
            - {name: KAISHO_TLS_AUTHORITY, value: /etc/kaisho/authority/authority.pem}
          volumeMounts:
            - {name: authority, mountPath: /etc/kaisho/authority, readOnly: true}
      containers:
        - name: main
          env:
            - {name: KAISHO_NATS_URL, value: "tls://public:$(NATS_PUBLIC_PASSWORD)@feed:4222"}
            - {name: KAISHO_TLS_AUTHORITY, value: /etc/kaisho/authority/authority.pem}
            - {name: SSL_CERT_FILE, value: /etc/kaisho/authority/authority.pem}
          volumeMounts:
            - {name: authority, mountPath: /etc/kaisho/authority, readOnly: true}
      volumes:
        - name: authority
          secret: {secretName: authority}
