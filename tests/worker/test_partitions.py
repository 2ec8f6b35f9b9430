import pytest

from pickwave.worker.deadlines import Deadlines
from pickwave.worker.partitions import MAX_HELD_BYTES, MAX_HELD_WAVES, Delivery, Partitions


def delivery(partition, offset, born=0.0, size=10):
    return Delivery(None, partition, offset, size, born)


def holding(*deliveries):
    partitions = Partitions()
    partitions.assign([0, 1, 2])
    for one in deliveries:
        partitions.add(one)
    return partitions


def test_the_oldest_partition_goes_first_but_offsets_keep_their_order():
    first, older_behind_it, other = delivery(0, 0, born=5), delivery(0, 1, born=1), delivery(1, 0, born=3)
    partitions = holding(first, older_behind_it, other)
    assert [partitions.begin(10) for _ in range(4)] == [other, first, older_behind_it, None]


def test_a_delivery_cannot_finish_before_an_earlier_one():
    first, second = delivery(0, 0), delivery(0, 1)
    with pytest.raises(AssertionError, match="in order"):
        holding(first, second).finish(second)


def test_a_postponed_delivery_holds_up_its_own_partition_only():
    stuck, behind, other = delivery(0, 0, born=1), delivery(0, 1, born=2), delivery(1, 0, born=3)
    partitions = holding(stuck, behind, other)
    partitions.postpone(partitions.begin(10), not_before=20)
    assert partitions.backlog({0: 100}) == [(3, 1)]
    assert [partitions.begin(10), partitions.begin(10), partitions.begin(20)] == [other, None, stuck]


def test_revoking_stops_deliveries_and_a_late_finish_spares_the_next_assignment():
    old, again = delivery(0, 0), delivery(0, 0)
    partitions = holding(old)
    partitions.revoke([0])
    partitions.assign([0])
    partitions.add(again)
    partitions.finish(old)
    assert old.stop.is_set()
    assert (partitions.deliveries, partitions.held_bytes) == ([again], again.size)


def test_a_full_partition_pauses_until_half_is_done():
    partitions = holding()
    pauses = [partitions.add(delivery(0, offset)) for offset in range(MAX_HELD_WAVES)]
    assert pauses == [False] * (MAX_HELD_WAVES - 1) + [True]
    for _ in range(MAX_HELD_WAVES // 2):
        assert partitions.resume() == []
        partitions.finish(partitions.begin(0))
    assert (partitions.resume(), partitions.paused) == ([0], [])


def test_past_the_byte_limit_each_partition_holds_one_message():
    small = delivery(1, 0)
    partitions = holding(delivery(0, 0, size=MAX_HELD_BYTES), small)
    assert (partitions.paused, partitions.resume()) == ([0, 1], [])
    partitions.finish(small)
    assert partitions.resume() == [1]


def test_unread_waves_count_as_old_as_the_last_one_held():
    partitions = holding(delivery(0, 0, born=1), delivery(0, 1, born=4), delivery(1, 0, born=2))
    partitions.begin(10)
    assert partitions.backlog({0: 7}) == [(2, 1), (4, 1), (4, 7)]


def test_a_burst_meets_its_deadline_even_if_overhead_was_underestimated():
    deadlines, now, searches = Deadlines(300), 0.0, []
    for left in range(50, 0, -1):
        searches.append(min(10, deadlines.search_seconds(now, [(0, left)])))
        now += searches[-1] + 2
        deadlines.observe(2)
    assert 250 < now < 300
    assert min(searches) > 3


def test_a_lone_wave_has_time_and_a_late_one_has_none():
    assert Deadlines(300).search_seconds(0, [(0, 1)]) > 250
    assert Deadlines(300).search_seconds(400, [(0, 1)]) == 0
