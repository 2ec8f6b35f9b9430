from unittest.mock import Mock

import pytest
from confluent_kafka import KafkaError, KafkaException

from pickwave.streams.reading import watermarks

NOT_LEADER = KafkaException(KafkaError(KafkaError.NOT_LEADER_FOR_PARTITION))


def consumer(answers):
    return Mock(get_watermark_offsets=Mock(side_effect=answers))


def test_a_new_partitions_leader_is_waited_for():
    assert watermarks(consumer([NOT_LEADER, NOT_LEADER, (0, 7)]), "topic", 0, 60) == (0, 7)


def test_the_wait_ends():
    with pytest.raises(KafkaException, match="no leader said where topic ends"):
        watermarks(consumer(NOT_LEADER), "topic", 0, 0.1)


def test_other_errors_are_not_retried():
    refusal = KafkaException(KafkaError(KafkaError.TOPIC_AUTHORIZATION_FAILED))
    with pytest.raises(KafkaException, match="TOPIC_AUTHORIZATION_FAILED"):
        watermarks(consumer([refusal, (0, 7)]), "topic", 0, 60)
