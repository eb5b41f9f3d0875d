# One of everything, in plain text. An overlay adds the secrets, the rulebook and the number of shards.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - namespace.yaml
  - nats.yaml
  - redis.yaml
  - services.yaml
  - matching
  - archive.yaml
  - gateway.yaml
  - console.yaml
  - toolbox.yaml
  - monitor.yaml
  - budgets.yaml
  - network.yaml
components:
  - process
patches:
  - path: history.yaml
    target:
      kind: StatefulSet
      name: risk|funding|settlement|marketdata|surveillance|archive
configMapGenerator:
  - name: settings
    literals:
      - KAISHO_SHARDS=1
      - KAISHO_ALLOW_PLAINTEXT=true
      # Each pod by name, as the gateway must find the leader itself.
      - KAISHO_RISK_ADDRESSES=risk-0.venue:7000
      - KAISHO_MATCHING_ADDRESSES=matching-{shard}.venue:7000
      - KAISHO_FUNDING_ADDRESSES=funding-0.venue:7000
      - KAISHO_SETTLEMENT_ADDRESSES=settlement-0.venue:7000
      - KAISHO_MARKETDATA_ADDRESSES=marketdata-0.venue:7000
      - KAISHO_SURVEILLANCE_ADDRESSES=surveillance-0.venue:7000
      - KAISHO_ARCHIVE_ADDRESSES=archive-0.venue:7000
      - KAISHO_NATS_MONITOR_ADDRESSES=nats-0.nats:8222
  - name: nats
    files:
      - nats.conf
      - venue.conf
