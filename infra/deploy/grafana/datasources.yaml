apiVersion: 1
datasources:
  - { name: Prometheus, uid: prometheus, type: prometheus, access: proxy, url: 'http://prometheus:9090' }
  - name: History
    uid: history
    type: grafana-clickhouse-datasource
    jsonData: { host: clickhouse, port: 9000, protocol: native, username: turnback, defaultDatabase: turnback }
    secureJsonData:
      password: $CLICKHOUSE_PASSWORD
