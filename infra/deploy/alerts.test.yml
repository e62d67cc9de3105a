# promtool test rules infra/deploy/alerts.test.yml
rule_files: [alerts.yml]
evaluation_interval: 1m
tests:
  - name: a healthy service raises nothing, though its feed sleeps at night
    interval: 1m
    input_series:
      - { series: 'up{job="turnback"}', values: 1x20 }
      - { series: turnback_ready, values: 1x20 }
      - { series: 'turnback_lag_events{role="twin"}', values: 0x20 }
      - { series: 'turnback_clock_lag_seconds{railway="U6"}', values: 9x20 }
      - { series: 'turnback_feed_age_seconds{railway="U6",source="ats"}', values: 0+60x20 }
      - { series: 'turnback_trips_due{railway="U6"}', values: 0x20 }
      - { series: 'turnback_events_total{railway="U6",outcome="accepted"}', values: 0+100x20 }
      - { series: 'turnback_events_total{railway="U6",outcome="rejected"}', values: 0+1x20 }
    promql_expr_test:
      - { expr: ALERTS, eval_time: 20m, exp_samples: [] }

  - name: with everything wrong, every alert fires
    interval: 1m
    input_series:
      - { series: turnback_ready, values: 0x20 }
      - { series: 'turnback_clock_lag_seconds{railway="U6"}', values: 0+60x20 }
      - { series: 'turnback_plans_total{railway="U6",decision="failed"}', values: 0+1x20 }
      - { series: 'turnback_detection_to_plan_seconds_sum{railway="U6"}', values: 0+45x20 }
      - { series: 'turnback_detection_to_plan_seconds_count{railway="U6"}', values: 0+1x20 }
      - { series: 'turnback_feed_age_seconds{railway="U6",source="ats"}', values: 0+60x20 }
      - { series: 'turnback_trips_due{railway="U6"}', values: 12x20 }
      - { series: 'turnback_events_total{railway="U6",outcome="accepted"}', values: 0+100x20 }
      - { series: 'turnback_events_total{railway="U6",outcome="rejected"}', values: 0+10x20 }
      - { series: 'turnback_part_working{part="history"}', values: 0x20 }
      - { series: 'turnback_history_missed_total{railway="U6"}', values: 0x10 500x10 }
    promql_expr_test:
      - expr: count(count by (alertname) (ALERTS{alertstate="firing"}))
        eval_time: 20m
        exp_samples: [{ labels: '{}', value: 9 }]
