# For each pod with the services' NATS login.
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
            - name: KAISHO_NATS_URL
              value: "tls://venue:$(NATS_PASSWORD)@nats-0.nats:4222,\
                tls://venue:$(NATS_PASSWORD)@nats-1.nats:4222,\
                tls://venue:$(NATS_PASSWORD)@nats-2.nats:4222"
            - {name: KAISHO_TLS_AUTHORITY, value: /etc/kaisho/authority/authority.pem}
            # The NATS client trusts what OpenSSL does. So does the S3 client, and the image's public authorities remain.
            - {name: SSL_CERT_FILE, value: /etc/kaisho/authority/authority.pem}
          volumeMounts:
            - {name: authority, mountPath: /etc/kaisho/authority, readOnly: true}
      volumes:
        - name: authority
          secret: {secretName: authority}
