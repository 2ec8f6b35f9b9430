apiVersion: 1
providers:
  - name: pickwave
    type: file
    options:
      path: /etc/grafana/dashboards
