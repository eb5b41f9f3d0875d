# The dev overlay, with a file system that Tilt can copy source into.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../deploy/overlays/dev
patches:
  - target:
      kind: StatefulSet|Deployment
      labelSelector: app.kubernetes.io/component!=store
    patch: |
      - op: replace
        path: /spec/template/spec/containers/0/securityContext/readOnlyRootFilesystem
        value: false
