# One NATS, one Redis and one of each service, without TLS. First: python scripts/make_secrets.py deploy/overlays/dev
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: kaisho-dev
resources:
  - ../../base
images:
  - {name: kaisho, newTag: dev}
configMapGenerator:
  - name: rulebook
    files: [venue.toml]
  - name: settings
    behavior: merge
    literals:
      - KAISHO_SHARDS=1
secretGenerator:
  - {name: nats-venue, files: [NATS_PASSWORD=secrets/nats-password]}
  - {name: nats-public, files: [NATS_PUBLIC_PASSWORD=secrets/nats-public-password]}
  - {name: redis, files: [REDIS_PASSWORD=secrets/redis-password]}
  - {name: token, files: [KAISHO_TOKEN=secrets/token]}
  - {name: first-keys, files: [secrets/operator.key, secrets/compliance.key]}
replacements:
  - source: {kind: ConfigMap, name: settings, fieldPath: data.KAISHO_SHARDS}
    targets:
      - select: {kind: StatefulSet, labelSelector: app.kubernetes.io/name=matching}
        fieldPaths: [spec.replicas]
