# What the workloads have in common.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
patches:
  - path: confined.yaml
    target:
      kind: StatefulSet|Deployment
  - path: server.yaml
    target:
      kind: StatefulSet|Deployment
      labelSelector: app.kubernetes.io/component in (service, gateway)
  - path: stateful.yaml
    target:
      kind: StatefulSet
      labelSelector: app.kubernetes.io/component=service
