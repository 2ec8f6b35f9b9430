global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

# The dashboard and the alerts tell sites apart by the label `site`.
scrape_configs:
  - job_name: pickwave-worker
    dns_sd_configs: # finds every replica
      - names: [worker]
        type: A
        port: 9464
        refresh_interval: 15s
    relabel_configs: &site
      - target_label: site
        replacement: pickwave
  - job_name: pickwave-dispatch
    static_configs:
      - targets: ["dispatch:8080"]
    relabel_configs: *site
