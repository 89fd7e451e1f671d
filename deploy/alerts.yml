# Prometheus rules for pontobot. They expect its scrape job to be named "pontobot".
groups:
  - name: pontobot
    rules:
      - alert: PontobotDown
        expr: max(up{job="pontobot"}) == 0 or absent(up{job="pontobot"})
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No replica answers, so nobody can punch in Slack.

      - alert: PontobotDatabaseDown
        expr: pontobot_database_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The database does not answer, so no punch is taken.

      - alert: PontobotSlowAcks
        expr: histogram_quantile(0.99, sum by (le) (rate(pontobot_ack_seconds_bucket[5m]))) > 2
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: Acks near Slack's limit of three seconds.

      - alert: PontobotPunchesWaiting
        expr: max(pontobot_queue_age_seconds{queue="punches_to_send"}) > 60
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Punches are waiting to reach Secullum. They are kept, with their times.

      - alert: PontobotNoticesWaiting
        expr: max(pontobot_queue_age_seconds{queue="notices"}) > 600
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: A DM has waited over ten minutes.

      - alert: PontobotSecullumErrors
        expr: >-
          sum by (route) (rate(pontobot_secullum_errors_total[10m]))
          / sum by (route) (rate(pontobot_secullum_calls_total[10m])) > 0.5
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Most calls to {{ $labels.route }} fail.

      - alert: PontobotSecullumAccessRefused
        expr: >-
          sum by (error) (
            increase(pontobot_secullum_errors_total{error=~"CredentialsError|AccessError"}[15m])
          ) > 0
        labels: {severity: critical}
        annotations:
          summary: Secullum refuses the account. Run pontobot doctor.

      - alert: PontobotQuotaSpent
        expr: avg_over_time(min by (route) (pontobot_secullum_quota_left == bool 0)[6h:5m]) > 0.25
        labels: {severity: info}
        annotations:
          summary: The quota of {{ $labels.route }} is often spent. Ask the reseller for more.

      - alert: PontobotPunchListUntrusted
        expr: max by (fault) (pontobot_secullum_list_fault) == 1
        for: 1d
        labels: {severity: info}
        annotations:
          summary: Secullum's punch list is not trusted, so lost replies wait for the card.

      - alert: PontobotSecullumLagging
        expr: max by (until) (pontobot_secullum_lag_seconds) > 1800
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: Secullum takes over half an hour to show punches ({{ $labels.until }}).

      - alert: PontobotLatePunchesDoNotCount
        expr: max by (outcome) (pontobot_secullum_offline_punches{outcome=~"refused|mistimed"}) == 1
        labels: {severity: warning}
        annotations:
          summary: Secullum does not keep a late punch's time, so an outage will cost corrections.

      - alert: PontobotCannotDm
        expr: pontobot_slack_can_dm == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Slack refuses every DM, so nobody hears what became of a punch.

      - alert: PontobotSlackRefuses
        expr: max by (method, code) (pontobot_slack_refused) == 1
        labels: {severity: warning}
        annotations:
          summary: Slack refuses {{ $labels.method }} with {{ $labels.code }}. Run pontobot doctor.

      # A counter's first sample has no increase, hence the second half.
      - alert: PontobotNoticesLost
        expr: >-
          increase(pontobot_notices_lost_total{cause=~"refused|unreadable"}[1h]) > 0
          or (pontobot_notices_lost_total{cause=~"refused|unreadable"}
              unless pontobot_notices_lost_total offset 1h)
        labels: {severity: warning}
        annotations:
          summary: A DM was given up. The log has its id.

      - alert: PontobotCopyFailing
        expr: max by (copy) (pontobot_copy_failing_seconds) > 1800
        labels: {severity: warning}
        annotations:
          summary: The copy of {{ $labels.copy }} is out of date.

      - alert: PontobotRowsSkipped
        expr: sum by (source) (increase(pontobot_odd_rows_total{fate="skipped"}[30m])) > 0
        for: 1h
        labels: {severity: info}
        annotations:
          summary: Each reading of {{ $labels.source }} leaves rows out.
