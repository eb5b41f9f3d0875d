apiVersion: v1
kind: Namespace
metadata:
  name: kaisho
  labels:
    pod-security.kubernetes.io/enforce: restricted
