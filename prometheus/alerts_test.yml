# Run with: promtool test rules alerts_test.yml
# In each test, the network "a" should raise the alert, and the others should not.
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: incidents alert by severity while they are open, and not during a backlog
    interval: 1m
    input_series:
      - {series: 'tailback_ready{network="a"}', values: 1x5}
      - {series: 'tailback_open_incidents{network="a",scope="road",severity="minor"}', values: 3x5}
      - {series: 'tailback_open_incidents{network="a",scope="road",severity="major"}', values: 0 2 1 0}
      - {series: 'tailback_open_incidents{network="a",scope="road",severity="severe"}', values: 0 0 1 0}
      - {series: 'tailback_open_incidents{network="a",scope="network",severity="severe"}', values: 0 0 0 1}
      - {series: 'tailback_ready{network="b"}', values: 0x5}
      - {series: 'tailback_open_incidents{network="b",scope="road",severity="major"}', values: 1x5}
      - {series: 'tailback_open_incidents{network="b",scope="road",severity="severe"}', values: 1x5}
      - {series: 'tailback_open_incidents{network="b",scope="network",severity="minor"}', values: 1x5}
    alert_rule_test:
      - {eval_time: 0m, alertname: TailbackMajorIncident}
      - eval_time: 1m
        alertname: TailbackMajorIncident
        exp_alerts:
          - exp_labels: {network: a, scope: road, severity: warning}
            exp_annotations: {summary: "Major incidents on a: 2"}
      - {eval_time: 1m, alertname: TailbackSevereIncident}
      - eval_time: 2m
        alertname: TailbackSevereIncident
        exp_alerts:
          - exp_labels: {network: a, scope: road, severity: critical}
            exp_annotations: {summary: "Severe incidents on a: 1"}
      - {eval_time: 2m, alertname: TailbackNetworkSlow}
      - {eval_time: 3m, alertname: TailbackSevereIncident}
      - eval_time: 3m
        alertname: TailbackNetworkSlow
        exp_alerts:
          - exp_labels: {network: a, severity: warning}
            exp_annotations: {summary: Much of a is slower than usual}

  - name: a long queue must last
    interval: 1m
    input_series:
      - {series: 'tailback_ready{network="a"}', values: 1x20}
      - {series: 'tailback_longest_queue_meters{network="a"}', values: 12340x20}
      - {series: 'tailback_ready{network="b"}', values: 1x20}
      - {series: 'tailback_longest_queue_meters{network="b"}', values: 9000x20}
    alert_rule_test:
      - {eval_time: 14m, alertname: TailbackLongQueue}
      - eval_time: 15m
        alertname: TailbackLongQueue
        exp_alerts:
          - exp_labels: {network: a, severity: info}
            exp_annotations: {summary: A queue on a is 12.3 km long}

  - name: congestion goes by length, and by segments only where there are no lengths
    interval: 1m
    input_series:
      - {series: 'tailback_ready{network="a"}', values: 1x20}
      - {series: 'tailback_congested_segments{network="a"}', values: 5x20}
      - {series: 'tailback_measured_segments{network="a"}', values: 10x20}
      - {series: 'tailback_ready{network="b"}', values: 1x20}
      - {series: 'tailback_congested_segments{network="b"}', values: 5x20}
      - {series: 'tailback_measured_segments{network="b"}', values: 10x20}
      - {series: 'tailback_congested_meters{network="b"}', values: 100x20}
      - {series: 'tailback_measured_meters{network="b"}', values: 1000x20}
    alert_rule_test:
      - eval_time: 15m
        alertname: TailbackWidespreadCongestion
        exp_alerts:
          - exp_labels: {network: a, severity: info}
            exp_annotations: {summary: 50% of the measured road of a is congested}

  - name: silence is measured in each network's own ticks
    interval: 1m
    input_series:
      - {series: 'tailback_last_tick_age_seconds{network="a"}', values: 0+60x10}
      - {series: 'tailback_tick_interval_seconds{network="a"}', values: 60x10}
      - {series: 'tailback_last_tick_age_seconds{network="b"}', values: 0+60x10}
      - {series: 'tailback_tick_interval_seconds{network="b"}', values: 300x10}
    alert_rule_test:
      - {eval_time: 5m, alertname: TailbackFeedSilent}
      - eval_time: 6m
        alertname: TailbackFeedSilent
        exp_alerts:
          - exp_labels: {network: a, severity: critical}
            exp_annotations: {summary: a has had no tick for 6m 0s}

  - name: a feed is failing only if no poll succeeds
    interval: 1m
    input_series:
      - {series: 'tailback_feed_snapshots_total{network="a",outcome="new"}', values: 0+1x5 5x30}
      - {series: 'tailback_feed_snapshots_total{network="a",outcome="unreachable"}', values: 0x5 1+1x30}
      - {series: 'tailback_feed_snapshots_total{network="b",outcome="unchanged"}', values: 0+1x35}
      - {series: 'tailback_feed_snapshots_total{network="b",outcome="error page"}', values: 0+1x35}
    alert_rule_test:
      - {eval_time: 15m, alertname: TailbackFeedFailing}
      - eval_time: 25m
        alertname: TailbackFeedFailing
        exp_alerts:
          - exp_labels: {network: a, severity: warning}
            exp_annotations: {summary: Every poll of the feed of a has failed for 15 minutes}

  - name: rejects that lose no information do not count
    interval: 1m
    input_series:
      - {series: 'tailback_readings_used_total{network="a"}', values: 0+100x20}
      - {series: 'tailback_readings_rejected_total{network="a",reason="late"}', values: 0+6x20}
      - {series: 'tailback_readings_rejected_total{network="a",reason="unknown segment"}', values: 0+6x20}
      - {series: 'tailback_readings_used_total{network="b"}', values: 0+100x20}
      - {series: 'tailback_readings_rejected_total{network="b",reason="late"}', values: 0+6x20}
      - {series: 'tailback_readings_rejected_total{network="b",reason="not kept"}', values: 0+6x20}
      - {series: 'tailback_readings_rejected_total{network="b",reason="unpublished"}', values: 0+6x20}
      - {series: 'tailback_readings_rejected_total{network="b",reason="duplicate"}', values: 0+50x20}
      - {series: 'tailback_readings_rejected_total{network="b",reason="unused detector"}', values: 0+50x20}
    alert_rule_test:
      - eval_time: 20m
        alertname: TailbackReadingsRejected
        exp_alerts:
          - exp_labels: {network: a, severity: warning}
            exp_annotations: {summary: a rejects more than one reading for every ten that it uses}

  - name: faults of the service alert if they last
    interval: 1m
    input_series:
      - {series: 'up{job="tailback",instance="a"}', values: 0x20}
      - {series: 'up{job="other",instance="b"}', values: 0x20}
      - {series: 'tailback_ready{network="a"}', values: 0x20}
      - {series: 'tailback_ready{network="b"}', values: 1x15 0x5}
      - {series: 'tailback_outbox_messages{network="a"}', values: 1+3x20}
      - {series: 'tailback_outbox_messages{network="b"}', values: 900-40x20}
      - {series: 'tailback_history_readable{network="a"}', values: 0x20}
      - {series: 'tailback_history_readable{network="b"}', values: 1x20}
    alert_rule_test:
      - eval_time: 20m
        alertname: TailbackDown
        exp_alerts:
          - exp_labels: {job: tailback, instance: a, severity: critical}
            exp_annotations: {summary: a does not answer}
      - eval_time: 20m
        alertname: TailbackNotReady
        exp_alerts:
          - exp_labels: {network: a, severity: warning}
            exp_annotations: {summary: a is not keeping up with its readings; /readyz says why}
      - eval_time: 20m
        alertname: TailbackNotPublishing
        exp_alerts:
          - exp_labels: {network: a, severity: warning}
            exp_annotations: {summary: Messages of a are piling up before Kafka}
      - eval_time: 20m
        alertname: TailbackHistoryUnreadable
        exp_alerts:
          - exp_labels: {network: a, severity: critical}
            exp_annotations: {summary: The history of a cannot be read; the log says why}
