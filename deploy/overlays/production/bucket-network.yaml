# A policy cannot name a host, so this allows HTTPS to anywhere. Add your store's addresses under "to" if they are fixed.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: bucket
spec:
  podSelector:
    matchExpressions:
      - {key: app.kubernetes.io/name, operator: In, values: [archive, toolbox]}
  policyTypes: [Egress]
  egress:
    - ports: [{port: 443}]
