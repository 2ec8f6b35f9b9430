"""What the worker, the dispatcher and the commands all need of Kafka."""
