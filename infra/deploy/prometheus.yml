global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: turnback
    # By name, so that every replica is found.
    dns_sd_configs:
      - names: [twin, rescheduler, history, feeds, dashboard]
        type: A
        port: 8080
