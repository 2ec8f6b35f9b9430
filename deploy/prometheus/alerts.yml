groups:
  - name: pickwave
    rules:
      - alert: PickwaveDeadlineMissed
        expr: sum by (site) (increase(pickwave_deadlines_missed_total[10m])) > 0
        labels: {severity: critical}
        annotations:
          summary: A wave's routes were published after its deadline.
          action: If lag is high, add workers, up to one a partition. If not, look in the logs for an outage.

      - alert: PickwaveLagGrowing
        expr: |
          sum by (site) (pickwave_consumer_lag) > 5
          and sum by (site) (pickwave_consumer_lag) > sum by (site) (pickwave_consumer_lag offset 5m)
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Waves arrive faster than they are solved.
          action: Add workers, up to one a partition, or give them more cores.

      - alert: PickwaveDeadLetters
        expr: sum by (site, reason) (increase(pickwave_dead_letters_total[15m])) > 0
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
          action: Read its log for a Kafka or Schema Registry outage. Restarting it loses nothing.

      - alert: PickwaveNoWorker
        expr: |
          max by (site) (max_over_time(pickwave_worker_ready[1d])) >= 0
          unless max by (site) (pickwave_worker_ready) == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No worker is ready, so no wave is being solved.
          action: Check that workers run. If they do, their log names what keeps them from Kafka.

      - alert: PickwaveNoDispatcher
        expr: |
          max by (site) (max_over_time(pickwave_dispatch_ready[1d])) >= 0
          unless max by (site) (pickwave_dispatch_ready) == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No dispatcher is ready, so pickers get no routes.
          action: Check that exactly one runs, since a second fences the first. Its log names any Kafka fault.
