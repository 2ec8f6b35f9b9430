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
              action: Run `pickwave doctor`, and look in the logs for an outage. If all is well and lag is high, add workers.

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
              action: If `pickwave doctor` finds no problem, add workers, up to one a partition, or give them more cores.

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
              action: Run `pickwave doctor` and read the log. A restart helps only if /healthz fails, and never ends a hanging transaction.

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
              action: Run `pickwave doctor` and read the log. A restart helps only if /healthz fails, and never ends a hanging transaction.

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
              action: Check that workers run. If they do, `pickwave doctor` and their log name what keeps them from Kafka.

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

  - name: a miss before a new worker's first scrape, not an old one that Prometheus sees for the first time
    interval: 1m
    input_series:
      - {series: 'pickwave_deadlines_missed_total{site="a"}', values: _x20 1x20}
      - {series: 'pickwave_last_deadline_missed_timestamp_seconds{site="a"}', values: _x20 1190x20}
      - {series: 'pickwave_deadlines_missed_total{site="b"}', values: _x20 1x20}
      - {series: 'pickwave_last_deadline_missed_timestamp_seconds{site="b"}', values: _x20 60x20}
      - {series: 'pickwave_last_deadline_missed_timestamp_seconds{site="c"}', values: 0x40}
    alert_rule_test:
      - {alertname: PickwaveDeadlineMissed, eval_time: 5m, exp_alerts: []}
      - {alertname: PickwaveDeadlineMissed, eval_time: 31m, exp_alerts: []}
      - alertname: PickwaveDeadlineMissed
        eval_time: 21m
        exp_alerts:
          - exp_labels: {site: a, severity: critical}
            exp_annotations:
              summary: A wave's routes were published after its deadline.
              action: Run `pickwave doctor`, and look in the logs for an outage. If all is well and lag is high, add workers.

  - name: a dead letter before the first scrape of a worker whose predecessor had as many
    interval: 1m
    input_series:
      - {series: 'pickwave_dead_letters_total{site="a",reason="invalid"}', values: 1x50}
      - {series: 'pickwave_last_dead_letter_timestamp_seconds{site="a",reason="invalid"}', values: 1x19 1190x30}
      - {series: 'pickwave_last_dead_letter_timestamp_seconds{site="a",reason="conflict"}', values: 0x50}
      - {series: 'pickwave_dead_letters_total{site="b",reason="invalid"}', values: _x20 1x30}
      - {series: 'pickwave_last_dead_letter_timestamp_seconds{site="b",reason="invalid"}', values: _x20 60x30}
    alert_rule_test:
      - {alertname: PickwaveDeadLetters, eval_time: 19m, exp_alerts: []}
      - {alertname: PickwaveDeadLetters, eval_time: 36m, exp_alerts: []}
      - alertname: PickwaveDeadLetters
        eval_time: 21m
        exp_alerts:
          - exp_labels: {site: a, reason: invalid, severity: warning}
            exp_annotations:
              summary: A wave was refused (invalid), so its orders have no routes.
              action: Run `pickwave dead-letters` for the cause, mend it, then replay or submit the wave again.

  - name: an unreadable route
    interval: 1m
    input_series:
      - {series: 'pickwave_dispatch_last_dead_letter_timestamp_seconds{site="a"}', values: _x5 290x30}
      - {series: 'pickwave_dispatch_last_dead_letter_timestamp_seconds{site="b"}', values: 0x35}
    alert_rule_test:
      - {alertname: PickwaveUnreadableRoute, eval_time: 4m, exp_alerts: []}
      - {alertname: PickwaveUnreadableRoute, eval_time: 21m, exp_alerts: []}
      - alertname: PickwaveUnreadableRoute
        eval_time: 6m
        exp_alerts:
          - exp_labels: {site: a, severity: warning}
            exp_annotations:
              summary: The dispatcher could not read an event on the assignments topic, so no station gets it.
              action: Run `pickwave dead-letters` for the cause and the origin.

  - name: too few replicas, once for all workers and until they are added
    interval: 1m
    input_series:
      - {series: 'pickwave_topic_too_few_replicas{site="a",instance="v",topic="a.seen"}', values: 1x10 0x5}
      - {series: 'pickwave_topic_too_few_replicas{site="a",instance="w",topic="a.seen"}', values: 1x10 0x5}
      - {series: 'pickwave_topic_too_few_replicas{site="b",instance="w",topic="b.seen"}', values: 0x15}
    alert_rule_test:
      - {alertname: PickwaveTooFewReplicas, eval_time: 3m, exp_alerts: []}
      - {alertname: PickwaveTooFewReplicas, eval_time: 12m, exp_alerts: []}
      - alertname: PickwaveTooFewReplicas
        eval_time: 6m
        exp_alerts:
          - exp_labels: {site: a, topic: a.seen, severity: warning}
            exp_annotations:
              summary: Topic a.seen has too few replicas, or requires too few in sync, to outlast a broker.
              action: Run `pickwave doctor`, which says what to change.

  - name: a transaction that stays hanging, not one that was finished at once
    interval: 1m
    input_series:
      - {series: 'pickwave_hanging_transaction{site="a",instance="worker",topic="a.assignments",partition="3"}', values: _x5 1x5 stale}
      - {series: 'pickwave_hanging_transaction{site="a",instance="dispatch",topic="a.assignments",partition="3"}', values: _x5 1x5 stale}
      - {series: 'pickwave_hanging_transaction{site="b",instance="worker",topic="b.seen",partition="0"}', values: _x6 1 stale}
    alert_rule_test:
      - {alertname: PickwaveHangingTransaction, eval_time: 5m, exp_alerts: []}
      - {alertname: PickwaveHangingTransaction, eval_time: 12m, exp_alerts: []}
      - alertname: PickwaveHangingTransaction
        eval_time: 6m
        exp_alerts:
          - exp_labels: {site: a, topic: a.assignments, partition: "3", severity: critical}
            exp_annotations:
              summary: A transaction hangs on a.assignments, partition 3, and holds up its readers.
              action: Run `pickwave mend`. Restarting a service or a broker does not help.

  - name: a wave that stays without its routes, not one that was mended
    interval: 1m
    input_series:
      - {series: 'pickwave_broken_waves{site="a",fault="missing"}', values: 0x4 1x10}
      - {series: 'pickwave_broken_waves{site="b",fault="missing"}', values: 0x6 1 0x7}
      - {series: 'pickwave_broken_waves{site="c",fault="doubled"}', values: 1x15}
    alert_rule_test:
      - {alertname: PickwaveWaveWithoutRoutes, eval_time: 6m, exp_alerts: []}
      - alertname: PickwaveWaveWithoutRoutes
        eval_time: 7m
        exp_alerts:
          - exp_labels: {site: a, severity: critical}
            exp_annotations:
              summary: A committed wave lacks routes or its result, and the workers have not mended it.
              action: Run `pickwave mend`. `pickwave doctor` names the wave.

  - name: a doubled wave
    interval: 1m
    input_series:
      - {series: 'pickwave_broken_waves{site="a",fault="doubled"}', values: 0x4 1x10}
      - {series: 'pickwave_broken_waves{site="b",fault="missing"}', values: 1x15}
    alert_rule_test:
      - {alertname: PickwaveWaveDoubled, eval_time: 6m, exp_alerts: []}
      - alertname: PickwaveWaveDoubled
        eval_time: 7m
        exp_alerts:
          - exp_labels: {site: a, severity: warning}
            exp_annotations:
              summary: A wave's routes or result were published twice. Stations get each route once, but other readers see both.
              action: Run `pickwave doctor` for the wave, and check the systems that read the topics.

  - name: a mended wave
    interval: 1m
    input_series:
      - {series: 'pickwave_waves_mended_total{site="a"}', values: 0x4 1x80}
      - {series: 'pickwave_waves_mended_total{site="b"}', values: 0x85}
    alert_rule_test:
      - {alertname: PickwaveWaveMended, eval_time: 4m, exp_alerts: []}
      - {alertname: PickwaveWaveMended, eval_time: 70m, exp_alerts: []}
      - alertname: PickwaveWaveMended
        eval_time: 6m
        exp_alerts:
          - exp_labels: {site: a, severity: warning}
            exp_annotations:
              summary: Kafka lost part of a committed wave, and a worker published it again.
              action: No order is lost. Run `pickwave doctor` to check the replicas, and avoid Kafka 4.3 and 4.4.

  - name: a wave mended before a new worker's first scrape, not long ago
    interval: 1m
    input_series:
      - {series: 'pickwave_waves_mended_total{site="a"}', values: _x70 1x70}
      - {series: 'process_start_time_seconds{site="a"}', values: _x70 4180x70}
      - {series: 'pickwave_waves_mended_total{site="b"}', values: _x70 1x70}
      - {series: 'process_start_time_seconds{site="b"}', values: _x70 1x70}
    alert_rule_test:
      - {alertname: PickwaveWaveMended, eval_time: 135m, exp_alerts: []}
      - alertname: PickwaveWaveMended
        eval_time: 71m
        exp_alerts:
          - exp_labels: {site: a, severity: warning}
            exp_annotations:
              summary: Kafka lost part of a committed wave, and a worker published it again.
              action: No order is lost. Run `pickwave doctor` to check the replicas, and avoid Kafka 4.3 and 4.4.
