# Prometheus rules. They expect the scrape jobs to be named calgrid-silo and calgrid-serve.
groups:
  - name: calgrid
    rules:
      - alert: CalGridTargetDown
        expr: up{job=~"calgrid-.*"} == 0
        for: 5m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.instance }} does not answer." }
      - alert: CalGridJobsStalled
        expr: max(calgrid_queue_jobs) > 0 and sum(max_over_time(calgrid_worker_busy[10m])) == 0
        for: 10m
        labels: { severity: critical }
        annotations: { summary: "Jobs are running, but no thread is at work." }
      - alert: CalGridQueueLong
        expr: sum(calgrid_queue_steps) / sum(calgrid_worker_threads) > 100
        for: 2h
        labels: { severity: warning }
        annotations: { summary: "Over 100 steps a thread have been waiting for two hours. Add silos." }
      - alert: CalGridStepsRetried
        expr: sum(increase(calgrid_step_retries_total[15m])) > 20
        labels: { severity: warning }
        annotations: { summary: "Steps are throwing, or silos are dying." }
      - alert: CalGridInputRefused
        expr: sum(increase(calgrid_item_refusals_total[1h])) > 10
        labels: { severity: warning }
        annotations: { summary: "Models refused over ten instruments in an hour. Look at the data." }
      - alert: CalGridFitsUnsound
        expr: max by (model) (calgrid_fit_unsound) > 0
        for: 30m
        labels: { severity: warning }
        annotations: { summary: "The newest {{ $labels.model }} fit of {{ $value }} instruments failed its checks, and is not current." }
      - alert: CalGridFitsStale
        expr: max by (model) (calgrid_fit_age_seconds) > 345600
        labels: { severity: warning }
        annotations: { summary: "A current {{ $labels.model }} fit is over four days old." }
      - alert: CalGridPricesSlow
        expr: histogram_quantile(0.99, sum by (le) (rate(calgrid_price_duration_seconds_bucket[5m]))) > 0.3
        for: 15m
        labels: { severity: warning }
        annotations: { summary: "One price request in a hundred takes over 0.3 s." }
