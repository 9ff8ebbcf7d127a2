# Alerting rules for Tailback. docs/guides/operations.md says how to use them.
# The limits are judgements: change them to suit your network.
groups:
  # These are for the control room. They wait for tailback_ready, so that a backlog or a
  # finished history raises nothing.
  - name: tailback-traffic
    rules:
      - alert: TailbackSevereIncident
        expr: tailback_open_incidents{scope="road", severity="severe"} > 0 and ignoring (scope, severity) tailback_ready == 1
        labels: {severity: critical}
        annotations:
          summary: "Severe incidents on {{ $labels.network }}: {{ $value }}"

      - alert: TailbackMajorIncident
        expr: tailback_open_incidents{scope="road", severity="major"} > 0 and ignoring (scope, severity) tailback_ready == 1
        labels: {severity: warning}
        annotations:
          summary: "Major incidents on {{ $labels.network }}: {{ $value }}"

      - alert: TailbackNetworkSlow
        expr: sum without (scope, severity) (tailback_open_incidents{scope="network"}) > 0 and tailback_ready == 1
        labels: {severity: warning}
        annotations:
          summary: "Much of {{ $labels.network }} is slower than usual"

      - alert: TailbackLongQueue
        expr: tailback_longest_queue_meters / 1000 > 10 and tailback_ready == 1
        for: 15m
        labels: {severity: info}
        annotations:
          summary: 'A queue on {{ $labels.network }} is {{ printf "%.1f" $value }} km long'

      - alert: TailbackWidespreadCongestion
        expr: >-
          (tailback_congested_meters / tailback_measured_meters or tailback_congested_segments / tailback_measured_segments) > 0.4
          and tailback_ready == 1
        for: 15m
        labels: {severity: info}
        annotations:
          summary: "{{ humanizePercentage $value }} of the measured road of {{ $labels.network }} is congested"

  # These are for whoever runs Tailback.
  - name: tailback-service
    rules:
      - alert: TailbackDown
        expr: up{job="tailback"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer"

      # With --lateness, or a feed that comes in batches, add that time to the limit.
      - alert: TailbackFeedSilent
        expr: tailback_last_tick_age_seconds > 3 * tailback_tick_interval_seconds
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.network }} has had no tick for {{ humanizeDuration $value }}"

      # A failing URL is polled at least every 10 minutes, unless it asks for a longer wait.
      - alert: TailbackFeedFailing
        expr: >-
          sum without (outcome) (increase(tailback_feed_snapshots_total{outcome!~"new|unchanged"}[15m])) > 0
          unless sum without (outcome) (increase(tailback_feed_snapshots_total{outcome=~"new|unchanged"}[15m])) > 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "Every poll of the feed of {{ $labels.network }} has failed for 15 minutes"

      - alert: TailbackReadingsRejected
        expr: >-
          sum without (reason) (rate(tailback_readings_rejected_total{reason!~"duplicate|unused detector|not kept|unpublished"}[15m]))
          > 0.1 * rate(tailback_readings_used_total[15m])
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.network }} rejects more than one reading for every ten that it uses"

      - alert: TailbackNotReady
        expr: tailback_ready == 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.network }} is not keeping up with its readings; /readyz says why"

      - alert: TailbackNotPublishing
        expr: min_over_time(tailback_outbox_messages[10m]) > 0 and delta(tailback_outbox_messages[10m]) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Messages of {{ $labels.network }} are piling up before Kafka"

      - alert: TailbackHistoryUnreadable
        expr: tailback_history_readable == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The history of {{ $labels.network }} cannot be read; the log says why"
