"""Kafka's failures, in words for whoever runs the service."""


class StreamError(Exception):
    """Kafka will not do what is needed. The message says what, and holds no secret."""


class BrokerUnavailable(StreamError):
    """No broker answers, or none accepts the credentials. Worth trying again."""
