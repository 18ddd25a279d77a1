groups:
  - name: nqueens
    rules:
      - alert: NQueensCoordinatorDown
        expr: up{job="nqueens"} == 0
        for: 5m
        annotations:
          summary: The coordinator does not answer.
      - alert: NQueensCampaignStalled
        # A campaign that only waits for one of higher priority is not stalled.
        expr: >-
          sum by (job, instance) (changes(nqueens_campaign_progress_ratio[15m])) == 0
          and on (job, instance) nqueens_campaign_state{state="running"} == 1
        for: 10m
        annotations:
          summary: Campaigns are running, but none advances.
      - alert: NQueensDisagreement
        expr: >-
          increase(nqueens_campaign_disagreements_total[1h]) > 0
          or nqueens_campaign_disputed_results > 0
        annotations:
          summary: Two runs of the same work in campaign {{ $labels.campaign }} gave different counts.
      - alert: NQueensCampaignFailed
        expr: nqueens_campaign_state{state="failed"} == 1
        annotations:
          summary: Campaign {{ $labels.campaign }} has failed.
      - alert: NQueensWorkersLost
        expr: >-
          nqueens_workers_attached < 0.75 * max_over_time(nqueens_workers_attached[1h])
          and on (job, instance) nqueens_campaign_state{state="running"} == 1
        for: 10m
        annotations:
          summary: Over a quarter of the workers have gone within an hour.
