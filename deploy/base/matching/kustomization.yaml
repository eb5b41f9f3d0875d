# On its own, so that an overlay can take a second copy as standbys.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - matching.yaml
