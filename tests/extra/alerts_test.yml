rule_files: [../../deploy/prometheus/alerts.yml]
tests:
  - name: all is well for 40 minutes; then workers go, progress stops and a check disagrees
    interval: 1m
    input_series:
      - {series: 'nqueens_campaign_state{campaign="1", state="running"}', values: 1x80}
      - {series: 'nqueens_campaign_progress_ratio{campaign="1"}', values: 0+0.01x40 0.4x39}
      - {series: 'nqueens_campaign_disagreements_total{campaign="1"}', values: 0x40 1x39}
      - {series: nqueens_workers_attached, values: 10x40 2x39}
    alert_rule_test:
      - {eval_time: 40m, alertname: NQueensCampaignStalled}
      - {eval_time: 40m, alertname: NQueensDisagreement}
      - {eval_time: 40m, alertname: NQueensWorkersLost}
      - eval_time: 75m
        alertname: NQueensCampaignStalled
        exp_alerts:
          - exp_annotations: {summary: "Campaigns are running, but none advances."}
      - eval_time: 75m
        alertname: NQueensDisagreement
        exp_alerts:
          - exp_labels: {campaign: "1"}
            exp_annotations: {summary: Two runs of the same work in campaign 1 gave different counts.}
      - eval_time: 75m
        alertname: NQueensWorkersLost
        exp_alerts:
          - exp_annotations: {summary: Over a quarter of the workers have gone within an hour.}
