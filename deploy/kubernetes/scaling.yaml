# Needs KEDA. It asks Kafka for the lag, so it also works while no worker answers.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: pickwave-worker
spec:
  scaleTargetRef: {name: pickwave-worker}
  minReplicaCount: 1
  maxReplicaCount: 6 # the partitions of the waves topic: more workers would stand idle
  pollingInterval: 15
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        scaleDown: {stabilizationWindowSeconds: 600} # each change rebalances the group
  triggers:
    - type: kafka
      metadata:
        bootstrapServers: kafka.kafka.svc:9092
        consumerGroup: pickwave.workers
        topic: pickwave.waves
        # Offsets for each worker. A producer that uses transactions leaves a commit marker on each partition,
        # which KEDA counts as lag even when no wave waits. Keep this at twice the number of partitions.
        lagThreshold: "12"
        offsetResetPolicy: earliest
