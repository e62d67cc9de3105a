apiVersion: 1
providers:
  - { name: Turnback, type: file, options: { path: /etc/grafana/turnback } }
