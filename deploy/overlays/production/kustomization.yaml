# Three NATS servers, a standby for each service on another node, three gateways, TLS, and the archive in a bucket.
# First: python scripts/make_secrets.py deploy/overlays/production --tls --bucket
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: kaisho
resources:
  - ../../base
  - standby
  - bucket-network.yaml
images:
  - {name: kaisho, newName: registry.example.com/kaisho, newTag: 0.1.0}
configMapGenerator:
  - name: rulebook
    files: [venue.toml]
  - name: settings
    behavior: merge
    literals:
      # It cannot change once the venue has started.
      - KAISHO_SHARDS=2
      # For Amazon S3, leave out endpoint_override.
      - KAISHO_ARCHIVE=s3://kaisho/live?region=us-east-1&endpoint_override=s3.example.com
      - KAISHO_REPLICAS=3
      - KAISHO_ELECT=true
      - KAISHO_ALLOW_PLAINTEXT=false
      - KAISHO_RISK_ADDRESSES=risk-0.venue:7000,risk-1.venue:7000
      - KAISHO_MATCHING_ADDRESSES=matching-{shard}.venue:7000,matching-standby-{shard}.venue:7000
      - KAISHO_FUNDING_ADDRESSES=funding-0.venue:7000,funding-1.venue:7000
      - KAISHO_SETTLEMENT_ADDRESSES=settlement-0.venue:7000,settlement-1.venue:7000
      - KAISHO_MARKETDATA_ADDRESSES=marketdata-0.venue:7000,marketdata-1.venue:7000
      - KAISHO_SURVEILLANCE_ADDRESSES=surveillance-0.venue:7000,surveillance-1.venue:7000
      - KAISHO_NATS_MONITOR_ADDRESSES=nats-0.nats:8222,nats-1.nats:8222,nats-2.nats:8222
  - name: nats
    behavior: merge
    files: [nats.conf]
secretGenerator:
  - {name: nats-venue, files: [NATS_PASSWORD=secrets/nats-password]}
  - {name: nats-public, files: [NATS_PUBLIC_PASSWORD=secrets/nats-public-password]}
  - {name: redis, files: [REDIS_PASSWORD=secrets/redis-password]}
  - {name: token, files: [KAISHO_TOKEN=secrets/token]}
  - {name: first-keys, files: [secrets/operator.key, secrets/compliance.key]}
  - name: bucket
    files: [AWS_ACCESS_KEY_ID=secrets/bucket-key-id, AWS_SECRET_ACCESS_KEY=secrets/bucket-secret-key]
  - {name: authority, files: [secrets/authority.pem]}
  - {name: gateway-tls, type: kubernetes.io/tls, files: [tls.crt=secrets/gateway.pem, tls.key=secrets/gateway-key.pem]}
  - {name: venue-tls, type: kubernetes.io/tls, files: [tls.crt=secrets/venue.pem, tls.key=secrets/venue-key.pem]}
  - {name: nats-tls, type: kubernetes.io/tls, files: [tls.crt=secrets/nats.pem, tls.key=secrets/nats-key.pem]}
replicas:
  - {name: nats, count: 3}
  - {name: gateway, count: 3}
  - {name: risk, count: 2}
  - {name: funding, count: 2}
  - {name: settlement, count: 2}
  - {name: marketdata, count: 2}
  - {name: surveillance, count: 2}
patches:
  - path: stores.yaml
  - path: console.yaml
  # A matching pod's index is its shard, which its partner has too.
  - target: {kind: StatefulSet, labelSelector: "copy=first"}
    patch: |
      apiVersion: apps/v1
      kind: StatefulSet
      metadata: {name: any}
      spec: {template: {spec: {containers: [{name: main, env: [{name: KAISHO_ORDINAL, value: "0", valueFrom: null}]}]}}}
  - target: {kind: StatefulSet, labelSelector: "copy=standby"}
    patch: |
      apiVersion: apps/v1
      kind: StatefulSet
      metadata: {name: any}
      spec: {template: {spec: {containers: [{name: main, env: [{name: KAISHO_ORDINAL, value: "1", valueFrom: null}]}]}}}
  - path: trust.yaml
    target:
      kind: StatefulSet|Deployment
      labelSelector: app.kubernetes.io/name notin (nats, redis, console, monitor)
  - path: services.yaml
    target: {kind: StatefulSet, labelSelector: app.kubernetes.io/component=service}
  - path: gateway.yaml
  - path: bucket-login.yaml
    target: {kind: StatefulSet, name: archive|toolbox}
  # Different shards may share a node.
  - target: {kind: StatefulSet, labelSelector: app.kubernetes.io/name=matching}
    patch: |
      - op: add
        path: /spec/template/spec/affinity/podAntiAffinity/requiredDuringSchedulingIgnoredDuringExecution/0/matchLabelKeys/-
        value: apps.kubernetes.io/pod-index
replacements:
  - source: {kind: ConfigMap, name: settings, fieldPath: data.KAISHO_SHARDS}
    targets:
      - select: {kind: StatefulSet, labelSelector: app.kubernetes.io/name=matching}
        fieldPaths: [spec.replicas]
