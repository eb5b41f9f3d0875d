# Prometheus alert rules for the metrics in docs/telemetry.md, under the names that OTLP gets in Prometheus.
# "page" should wake someone; "ticket" can wait for the morning.
#
# The metrics are pushed, which shapes the rules in two ways:
# - Nothing marks a dead process's series as stale, so Prometheus would offer its last value for five minutes. Gauges are
#   therefore read through last_over_time(...[1m]).
# - Each process begins new series, and increase() misses whatever was counted before the first export. Where one event
#   matters, a series that is newer than the window therefore counts with its whole value.
groups:
  - name: kaisho
    rules:
      - alert: KaishoBooksDisagree
        expr: >-
          sum (
            (max_over_time(kaisho_reconciliation_breaks_total[15m])
              unless last_over_time(kaisho_reconciliation_breaks_total[1d] offset 15m))
            or increase(kaisho_reconciliation_breaks_total[15m])
          ) > 0
        labels: {severity: page}
        annotations:
          summary: Settlement found that the books disagree.
          action: Run `kaisho audit`, and halt the venue if balances are affected.

      - alert: KaishoCoreFault
        expr: >-
          sum by (log, kind) (
            (max_over_time(kaisho_faults_total[15m])
              unless last_over_time(kaisho_faults_total[1d] offset 15m))
            or increase(kaisho_faults_total[15m])
          ) > 0
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.log }} failed, and has set one {{ $labels.kind }} aside."
          action: Run `kaisho quarantine list`, and follow the runbook in docs/faults.md.

      - alert: KaishoServiceDown
        expr: max by (log) (last_over_time(kaisho_service_up[1m])) == 0
        for: 1m
        labels: {severity: page}
        annotations:
          summary: "No gateway can reach a leader of {{ $labels.log }}."
          action: Read the last lines of its log. A damaged log or a full disk stops a service on purpose.

      - alert: KaishoGatewaySilent
        expr: absent_over_time(kaisho_service_up[1m])
        for: 1m
        labels: {severity: page}
        annotations:
          summary: No gateway is reporting, so either the venue or its telemetry is down.
          action: Run `kaisho status`, then check the collector.

      - alert: KaishoOrderPathBehind
        expr: max by (log) (last_over_time(kaisho_service_lag{log=~"risk|matching-.*|funding"}[1m])) > 1000
        for: 2m
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.log }} is {{ $value }} messages behind, so margin is being judged on old prices."
          action: Check its CPU. Halt the busiest instruments if it keeps growing.

      - alert: KaishoReaderBehind
        expr: max by (log) (last_over_time(kaisho_service_lag{log=~"settlement|marketdata|surveillance"}[1m])) > 10000
        for: 10m
        labels: {severity: ticket}
        annotations:
          summary: "{{ $labels.log }} is {{ $value }} messages behind."
          action: Check its CPU, and Redis.

      - alert: KaishoCallsFailing
        expr: >-
          sum(rate(kaisho_call_duration_seconds_count{code=~"UNAVAILABLE|INTERNAL|UNKNOWN"}[5m]))
          / sum(rate(kaisho_call_duration_seconds_count[5m])) > 0.01
        for: 2m
        labels: {severity: page}
        annotations:
          summary: More than 1% of calls fail through the venue's own fault.
          action: Run `kaisho status`, and check NATS.

      - alert: KaishoOrdersSlow
        expr: >-
          histogram_quantile(0.99,
          sum by (le) (rate(kaisho_call_duration_seconds_bucket{call=~"Trade|PlaceOrder|CancelOrder"}[5m]))) > 1
        for: 5m
        labels: {severity: page}
        annotations:
          summary: One order in a hundred waits more than a second for its answer.
          action: Look at the append times, and at the CPU of risk and matching.

      - alert: KaishoAppendsSlow
        expr: histogram_quantile(0.99, sum by (le, log) (rate(kaisho_append_duration_seconds_bucket[5m]))) > 0.1
        for: 10m
        labels: {severity: ticket}
        annotations:
          summary: "Appends to the {{ $labels.log }} log take more than 100 ms."
          action: Check the disks under NATS.

      - alert: KaishoLiquidationWave
        expr: >-
          sum (
            (max_over_time(kaisho_liquidation_orders_total[5m])
              unless last_over_time(kaisho_liquidation_orders_total[1d] offset 5m))
            or increase(kaisho_liquidation_orders_total[5m])
          ) > 100
        labels: {severity: page}
        annotations:
          summary: The venue placed more than 100 forced orders in five minutes.
          action: Compare the index with outside markets. A bad price feed liquidates sound accounts.

      - alert: KaishoBadKeys
        expr: sum(rate(kaisho_call_duration_seconds_count{code=~"UNAUTHENTICATED|PERMISSION_DENIED"}[5m])) > 10
        for: 10m
        labels: {severity: ticket}
        annotations:
          summary: More than ten calls a second come with a bad key, or reach beyond it.
          action: Find their source at the load balancer.

  - name: kaisho-storage
    rules:
      - alert: KaishoArchiveFailing
        expr: max by (log) (last_over_time(kaisho_archive_failing[1m])) == 1
        for: 5m
        labels: {severity: page}
        annotations:
          summary: "The {{ $labels.log }} log cannot be archived, so NATS and Redis are growing."
          action: Read the archive's log, which says why, and see docs/archive.md.

      - alert: KaishoArchiveSilent
        expr: absent_over_time(kaisho_archive_failing[1m])
        for: 5m
        labels: {severity: page}
        annotations:
          summary: The archive's process is not reporting. If it is down, old history cannot be read.
          action: Check its pod, then the collector.

      # Sixteen segments of the default size. A backlog that is being worked off needs nobody.
      - alert: KaishoArchiveBehind
        expr: >-
          (max by (log) (last_over_time(kaisho_archive_backlog_bytes[1m])) > 256 * 1024 * 1024)
          >= max by (log) (last_over_time(kaisho_archive_backlog_bytes[5m] offset 15m))
        for: 15m
        labels: {severity: ticket}
        annotations:
          summary: "{{ $value | humanize1024 }}B of the {{ $labels.log }} log is not archived, and that is not falling."
          action: Check the archive's CPU, and how fast its bucket takes files.

      - alert: KaishoStoreFilling
        expr: >-
          max by (store, server) (
            last_over_time(kaisho_store_used_bytes[1m]) / (last_over_time(kaisho_store_limit_bytes[1m]) > 0)
          ) > 0.6
        for: 15m
        labels: {severity: ticket}
        annotations:
          summary: "{{ $labels.store }} at {{ $labels.server }} is {{ $value | humanizePercentage }} full."
          action: Check that the archive keeps up, or raise the limit as docs/operations.md says.

      - alert: KaishoStoreNearlyFull
        expr: >-
          max by (store, server) (
            last_over_time(kaisho_store_used_bytes[1m]) / (last_over_time(kaisho_store_limit_bytes[1m]) > 0)
          ) > 0.8
        for: 1m
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.store }} at {{ $labels.server }} is {{ $value | humanizePercentage }} full."
          action: A full NATS stops trading, and a full Redis stops history. Follow docs/operations.md.

      - alert: KaishoStoreDown
        expr: max by (store, server) (last_over_time(kaisho_store_up[1m])) == 0
        for: 5m
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.store }} at {{ $labels.server }} does not answer."
          action: Read its log. Without Redis there is no history, and without most of NATS's servers no trading.

      - alert: KaishoMonitorSilent
        expr: absent_over_time(kaisho_store_up[1m])
        for: 10m
        labels: {severity: ticket}
        annotations:
          summary: Nothing reports how full NATS and Redis are.
          action: Check the monitor's pod, then the collector.

      - alert: KaishoSnapshotMayNotFit
        expr: >-
          max by (log) (last_over_time(kaisho_memory_used_bytes[1m]) / last_over_time(kaisho_memory_limit_bytes[1m]))
          > 0.4
        for: 5m
        labels: {severity: ticket}
        annotations:
          summary: "{{ $labels.log }} uses {{ $value | humanizePercentage }} of its memory, and a snapshot doubles that."
          action: Raise its memory request and limit, before a snapshot gets its container killed.
