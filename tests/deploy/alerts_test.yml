# promtool test rules tests/deploy/alerts_test.yml
# In each test, site a is in trouble and the other sites must stay quiet.
rule_files: [../../deploy/prometheus/alerts.yml]
evaluation_interval: 1m

tests:
  - name: a new miss, not an old one
    interval: 1m
    input_series:
      - {series: 'pickwave_deadlines_missed_total{site="a"}', values: 0x10 1x30}
      - {series: 'pickwave_deadlines_missed_total{site="b"}', values: 3x40}
    alert_rule_test:
      - {alertname: PickwaveDeadlineMissed, eval_time: 9m, exp_alerts: []}
      - {alertname: PickwaveDeadlineMissed, eval_time: 30m, exp_alerts: []}
      - alertname: PickwaveDeadlineMissed
        eval_time: 12m
        exp_alerts:
          - exp_labels: {site: a, severity: critical}
            exp_annotations:
              summary: A wave's routes were published after its deadline.
              action: If lag is high, add workers, up to one a partition. If not, look in the logs for an outage.

  - name: lag that grows, not a burst that drains
    interval: 1m
    input_series:
      - {series: 'pickwave_consumer_lag{site="a"}', values: 0+2x30}
      - {series: 'pickwave_consumer_lag{site="b"}', values: 0x8 50-2x22}
      - {series: 'pickwave_consumer_lag{site="c"}', values: 8x30}
    alert_rule_test:
      - {alertname: PickwaveLagGrowing, eval_time: 10m, exp_alerts: []}
      - alertname: PickwaveLagGrowing
        eval_time: 20m
        exp_alerts:
          - exp_labels: {site: a, severity: warning}
            exp_annotations:
              summary: Waves arrive faster than they are solved.
              action: Add workers, up to one a partition, or give them more cores.

  - name: a dead letter
    interval: 1m
    input_series:
      - {series: 'pickwave_dead_letters_total{site="a",reason="invalid"}', values: 0x10 1x30}
      - {series: 'pickwave_dead_letters_total{site="b",reason="invalid"}', values: 2x40}
    alert_rule_test:
      - {alertname: PickwaveDeadLetters, eval_time: 9m, exp_alerts: []}
      - {alertname: PickwaveDeadLetters, eval_time: 35m, exp_alerts: []}
      - alertname: PickwaveDeadLetters
        eval_time: 12m
        exp_alerts:
          - exp_labels: {site: a, reason: invalid, severity: warning}
            exp_annotations:
              summary: A wave was refused (invalid), so its orders have no routes.
              action: Run `pickwave dead-letters` for the cause, mend it, then replay or submit the wave again.

  - name: a worker whose loop has stopped
    interval: 1m
    input_series:
      - {series: 'pickwave_worker_live{site="a",instance="w"}', values: 1x5 0x10}
      - {series: 'pickwave_worker_live{site="b",instance="w"}', values: 1x15}
    alert_rule_test:
      - {alertname: PickwaveWorkerStalled, eval_time: 7m, exp_alerts: []}
      - alertname: PickwaveWorkerStalled
        eval_time: 10m
        exp_alerts:
          - exp_labels: {site: a, instance: w, severity: critical}
            exp_annotations:
              summary: Worker w is stuck, or holds an overdue wave and commits nothing.
              action: Read its log for a Kafka or Schema Registry outage. Restarting it loses nothing.

  - name: an overdue wave and no commit, not an old backlog that moves
    interval: 1m
    input_series:
      - {series: 'pickwave_oldest_wave_age_seconds{site="a",instance="w"}', values: 0+60x20}
      - {series: 'pickwave_deadline_seconds{site="a",instance="w"}', values: 300x20}
      - {series: 'pickwave_waves_total{site="a",instance="w",outcome="published"}', values: 4x20}
      - {series: 'pickwave_oldest_wave_age_seconds{site="b",instance="w"}', values: 0+60x20}
      - {series: 'pickwave_deadline_seconds{site="b",instance="w"}', values: 300x20}
      - {series: 'pickwave_waves_total{site="b",instance="w",outcome="published"}', values: 4+1x20}
    alert_rule_test:
      - {alertname: PickwaveWorkerStalled, eval_time: 5m, exp_alerts: []}
      - alertname: PickwaveWorkerStalled
        eval_time: 10m
        exp_alerts:
          - exp_labels: {site: a, instance: w, severity: critical}
            exp_annotations:
              summary: Worker w is stuck, or holds an overdue wave and commits nothing.
              action: Read its log for a Kafka or Schema Registry outage. Restarting it loses nothing.

  - name: the last worker vanishes, not one of two
    interval: 1m
    input_series:
      - {series: 'pickwave_worker_ready{site="a",instance="w"}', values: 1x5 stale}
      - {series: 'pickwave_worker_ready{site="b",instance="v"}', values: 1x5 stale}
      - {series: 'pickwave_worker_ready{site="b",instance="w"}', values: 1x15}
    alert_rule_test:
      - {alertname: PickwaveNoWorker, eval_time: 6m, exp_alerts: []}
      - alertname: PickwaveNoWorker
        eval_time: 10m
        exp_alerts:
          - exp_labels: {site: a, severity: critical}
            exp_annotations:
              summary: No worker is ready, so no wave is being solved.
              action: Check that workers run. If they do, their log names what keeps them from Kafka.

  - name: a dispatcher that stays unready, not a restart
    interval: 1m
    input_series:
      - {series: 'pickwave_dispatch_ready{site="a"}', values: 1x5 0x10}
      - {series: 'pickwave_dispatch_ready{site="b"}', values: 1x8 0 0 1x5}
    alert_rule_test:
      - {alertname: PickwaveNoDispatcher, eval_time: 6m, exp_alerts: []}
      - alertname: PickwaveNoDispatcher
        eval_time: 10m
        exp_alerts:
          - exp_labels: {site: a, severity: critical}
            exp_annotations:
              summary: No dispatcher is ready, so pickers get no routes.
              action: Check that exactly one runs, since a second fences the first. Its log names any Kafka fault.
