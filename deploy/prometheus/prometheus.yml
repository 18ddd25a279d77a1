rule_files: [alerts.yml]
scrape_configs:
  - job_name: nqueens
    scheme: https
    tls_config: {ca_file: keys/server.crt}
    authorization: {credentials_file: keys/worker.token}
    static_configs:
      - targets: ["localhost:7469"]
