groups:
  - name: pickwave
    rules:
      # increase() cannot see what a process counted before its first scrape, so the rules on single events
      # also look at when the last one happened.
      - alert: PickwaveDeadlineMissed
        expr: |
          sum by (site) (increase(pickwave_deadlines_missed_total[10m])) > 0
          or time() - max by (site) (max_over_time(pickwave_last_deadline_missed_timestamp_seconds[10m]) > 0) < 600
        labels: {severity: critical}
        annotations:
          summary: A wave's routes were published after its deadline.
          action: Run `pickwave doctor`, and look in the logs for an outage. If all is well and lag is high, add workers.

      - alert: PickwaveLagGrowing
        expr: |
          sum by (site) (pickwave_consumer_lag) > 5
          and sum by (site) (pickwave_consumer_lag) > sum by (site) (pickwave_consumer_lag offset 5m)
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Waves arrive faster than they are solved.
          action: If `pickwave doctor` finds no problem, add workers, up to one a partition, or give them more cores.

      - alert: PickwaveDeadLetters
        expr: |
          sum by (site, reason) (increase(pickwave_dead_letters_total[15m])) > 0
          or time() - max by (site, reason) (max_over_time(pickwave_last_dead_letter_timestamp_seconds[15m]) > 0) < 900
        labels: {severity: warning}
        annotations:
          summary: A wave was refused ({{ $labels.reason }}), so its orders have no routes.
          action: Run `pickwave dead-letters` for the cause, mend it, then replay or submit the wave again.

      - alert: PickwaveWorkerStalled
        expr: |
          pickwave_worker_live == 0
          or (
            pickwave_oldest_wave_age_seconds > pickwave_deadline_seconds
            unless sum without (outcome) (increase(pickwave_waves_total[5m])) > 0
          )
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Worker {{ $labels.instance }} is stuck, or holds an overdue wave and commits nothing.
          action: Run `pickwave doctor` and read the log. A restart helps only if /healthz fails, and never ends a hanging transaction.

      - alert: PickwaveNoWorker
        expr: |
          max by (site) (max_over_time(pickwave_worker_ready[1d])) >= 0
          unless max by (site) (pickwave_worker_ready) == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No worker is ready, so no wave is being solved.
          action: Check that workers run. If they do, `pickwave doctor` and their log name what keeps them from Kafka.

      - alert: PickwaveNoDispatcher
        expr: |
          max by (site) (max_over_time(pickwave_dispatch_ready[1d])) >= 0
          unless max by (site) (pickwave_dispatch_ready) == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No dispatcher is ready, so pickers get no routes.
          action: Check that exactly one runs, since a second fences the first. Its log names any Kafka fault.

      - alert: PickwaveUnreadableRoute
        expr: time() - max by (site) (max_over_time(pickwave_dispatch_last_dead_letter_timestamp_seconds[15m]) > 0) < 900
        labels: {severity: warning}
        annotations:
          summary: The dispatcher could not read an event on the assignments topic, so no station gets it.
          action: Run `pickwave dead-letters` for the cause and the origin.

      - alert: PickwaveTooFewReplicas
        expr: max by (site, topic) (pickwave_topic_too_few_replicas) == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Topic {{ $labels.topic }} has too few replicas, or requires too few in sync, to outlast a broker.
          action: Run `pickwave doctor`, which says what to change.

      - alert: PickwaveHangingTransaction
        expr: max by (site, topic, partition) (pickwave_hanging_transaction) == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: A transaction hangs on {{ $labels.topic }}, partition {{ $labels.partition }}, and holds up its readers.
          action: Run `pickwave mend`. Restarting a service or a broker does not help.

      - alert: PickwaveWaveWithoutRoutes
        expr: max by (site) (pickwave_broken_waves{fault="missing"}) > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: A committed wave lacks routes or its result, and the workers have not mended it.
          action: Run `pickwave mend`. `pickwave doctor` names the wave.

      - alert: PickwaveWaveDoubled
        expr: max by (site) (pickwave_broken_waves{fault="doubled"}) > 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: A wave's routes or result were published twice. Stations get each route once, but other readers see both.
          action: Run `pickwave doctor` for the wave, and check the systems that read the topics.

      - alert: PickwaveWaveMended
        expr: |
          sum by (site) (increase(pickwave_waves_mended_total[1h])) > 0
          or sum by (site) (pickwave_waves_mended_total and time() - process_start_time_seconds < 3600) > 0
        labels: {severity: warning}
        annotations:
          summary: Kafka lost part of a committed wave, and a worker published it again.
          action: No order is lost. Run `pickwave doctor` to check the replicas, and avoid Kafka 4.3 and 4.4.
