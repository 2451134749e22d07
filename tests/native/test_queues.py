from random import Random

from cda_check.native.queues import PriorityQueues


def test_the_queues_follow_sorted_lists():
    random, queues, held = Random(1), PriorityQueues(), {}
    for step in range(5000):
        slot, queue, rank = random.randint(1, 200), random.randrange(3), random.randint(-5, 5)
        if random.random() < 0.7:
            queues.push(queue, slot, rank)
            held[slot] = queue, rank, step
        else:
            queues.discard(slot)
            held.pop(slot, None)
        ordered = sorted((each for each in held if held[each][0] == queue), key=held.get)
        assert queues.first(queue) == (ordered or [0])[0]
        assert queues.front(queue, lambda each: held[each][1] < 0) == [each for each in ordered if held[each][1] < 0]
