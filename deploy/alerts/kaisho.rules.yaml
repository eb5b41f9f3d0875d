# Prometheus alert rules for the metrics in docs/telemetry.md, under the names that OTLP gets in Prometheus.
# "page" should wake someone; "ticket" can wait for the morning.
groups:
  - name: kaisho
    rules:
      - alert: KaishoBooksDisagree
        expr: sum(increase(kaisho_reconciliation_breaks_total[15m])) > 0
        labels: {severity: page}
        annotations:
          summary: Settlement found that the books disagree.
          action: Run `kaisho audit`, and halt the venue if balances are affected.

      - alert: KaishoCoreFault
        expr: sum by (log, kind) (increase(kaisho_faults_total[15m])) > 0
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.log }} failed, and has set one {{ $labels.kind }} aside."
          action: Run `kaisho quarantine list`, and follow the runbook in docs/faults.md.

      - alert: KaishoServiceDown
        expr: max by (log) (kaisho_service_up) == 0
        for: 1m
        labels: {severity: page}
        annotations:
          summary: "No gateway can reach a leader of {{ $labels.log }}."
          action: Read the last lines of its log. A damaged log or a full disk stops a service on purpose.

      - alert: KaishoGatewaySilent
        expr: absent(kaisho_service_up)
        for: 2m
        labels: {severity: page}
        annotations:
          summary: No gateway is reporting, so either the venue or its telemetry is down.
          action: Run `kaisho status`, then check the collector.

      - alert: KaishoOrderPathBehind
        expr: max by (log) (kaisho_service_lag{log=~"risk|matching-.*|funding"}) > 1000
        for: 2m
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.log }} is {{ $value }} messages behind, so margin is being judged on old prices."
          action: Check its CPU. Halt the busiest instruments if it keeps growing.

      - alert: KaishoReaderBehind
        expr: max by (log) (kaisho_service_lag{log=~"settlement|marketdata|surveillance"}) > 10000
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
        expr: sum(increase(kaisho_liquidation_orders_total[5m])) > 100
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
