groups:
  - name: turnback
    rules:
      - alert: TurnbackNotReady
        expr: >-
          up{job="turnback"} == 0 or turnback_ready == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.instance }} is down or not ready; its /readyz says why.'
      - alert: TurnbackHasNoTwin
        expr: >-
          absent(turnback_lag_events{role="twin"})
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: 'No process is running a twin.'
      - alert: TurnbackTwinBehind
        expr: >-
          turnback_clock_lag_seconds > 60
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: 'The twin of {{ $labels.railway }} is over a minute behind.'
      - alert: TurnbackPlansFailing
        expr: >-
          sum by (railway) (increase(turnback_plans_total{decision=~"failed|expired"}[10m])) >= 2
        labels: { severity: critical }
        annotations:
          summary: 'Requests for a plan on {{ $labels.railway }} are coming to nothing.'
      - alert: TurnbackPlansSlow
        expr: >-
          sum by (railway) (increase(turnback_detection_to_plan_seconds_sum[30m]))
          / sum by (railway) (increase(turnback_detection_to_plan_seconds_count[30m])) > 30
        labels: { severity: warning }
        annotations:
          summary: 'Plans on {{ $labels.railway }} come over 30 s after their incidents are confirmed.'
      - alert: TurnbackFeedSilent
        expr: >-
          turnback_feed_age_seconds > 300 and on (railway) turnback_trips_due > 0
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.source }} has been silent for 5 minutes, while trains are due on {{ $labels.railway }}.'
      - alert: TurnbackRejecting
        expr: >-
          sum by (railway) (rate(turnback_events_total{outcome="rejected"}[5m]))
          / sum by (railway) (rate(turnback_events_total[5m])) > 0.05
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: 'Over 5% of the events for {{ $labels.railway }} are rejected.'
      - alert: TurnbackHistoryAway
        expr: >-
          turnback_part_working{part="history"} == 0 or turnback_lag_events{role="history"} > 100000
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: 'History is not keeping up. It catches up only while the log holds what it missed.'
      - alert: TurnbackHistoryMissed
        expr: >-
          increase(turnback_history_missed_total[1h]) > 0
        labels: { severity: warning }
        annotations:
          summary: 'History has a gap for {{ $labels.railway }}.'
