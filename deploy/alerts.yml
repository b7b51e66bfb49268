# Prometheus alert rules. docs/production.md says what to do for each.
groups:
  - name: ordergate
    rules:
      - alert: OrdergateDown
        expr: up{job="ordergate"} == 0
        for: 1m
        labels: { severity: page }
      - alert: OrdergateCannotStore
        expr: ordergate_redis_up == 0 or increase(ordergate_messages_received_total{outcome="not-stored"}[5m]) > 0
        for: 1m
        labels: { severity: page }
      - alert: OrdergateBacklogOld
        expr: max by (target) (ordergate_oldest_message_age_seconds) > 300
        labels: { severity: page }
      - alert: OrdergateMessagesFailed
        expr: max(ordergate_stored_messages{state="failed"}) > 0
        for: 5m
        labels: { severity: page }
      - alert: OrdergateNeedsAttention
        expr: max by (kind) (ordergate_attention_items) > 0
        for: 5m
        labels: { severity: page }
      - alert: OrdergateExportStalled
        expr: min(ordergate_export_poll_age_seconds) > 120
        labels: { severity: page }
      - alert: OrdergateMessagesRejected
        expr: sum by (feed) (increase(ordergate_messages_received_total{outcome="rejected"}[15m])) > 0
        labels: { severity: ticket }
      - alert: OrdergateFeedSilent
        # Set this above the feed's longest quiet spell at night.
        expr: min by (feed) (ordergate_feed_silence_seconds) > 3600
        labels: { severity: ticket }
      - alert: OrdergateCertificateExpiring
        expr: min by (key) (ordergate_certificate_expiry_seconds) < 30 * 86400
        labels: { severity: ticket }
      - alert: OrdergateAcksSlow
        expr: histogram_quantile(0.99, sum by (feed, le) (rate(ordergate_ack_duration_seconds_bucket[5m]))) > 1
        for: 10m
        labels: { severity: ticket }
