# A second pod for each shard. The two are equals: whichever holds the lease leads.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
nameSuffix: -standby
resources:
  - ../../../base/matching
components:
  - ../../../base/process
labels:
  - pairs: {copy: standby}
    includeSelectors: true
