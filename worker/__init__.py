"""The streaming worker, which reads waves from Kafka and publishes their routes."""
