# One site, on a Kafka that you already run. The broker and the prefix appear again in scaling.yaml.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - worker.yaml
  - dispatch.yaml
  - scaling.yaml
images:
  - name: pickwave
    newName: registry.example.com/pickwave
    newTag: 0.1.0
configMapGenerator:
  - name: pickwave
    literals:
      - PICKWAVE_BOOTSTRAP_SERVERS=kafka.kafka.svc:9092
      - PICKWAVE_TOPIC_PREFIX=pickwave
