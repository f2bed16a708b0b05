import gc
import sys
import tracemalloc


class Node:
    def __init__(self):
        self.itself = [self]


def work():
    return [Node() and str(number) * 50 for number in range(200)][-1]


def count_objects():
    gc.collect()
    return len(gc.get_objects())


def test_leaves_cycles_in_its_recording():
    nodes = [Node() for _ in range(10)]
    assert nodes


def test_nothing_is_left_after_a_collection():
    node = Node()
    gc.collect()
    gc.get_objects()
    assert gc.collect() == 0, node


def test_no_objects_leak():
    before = count_objects()
    work()
    assert count_objects() == before


def test_only_its_list_refers_to_a_string():
    texts = [work()]
    assert gc.get_referrers(texts[0]) == [texts]


def test_references_to_a_string():
    texts = [work()]
    count = sys.getrefcount(texts[0])
    assert count == 2


def test_no_memory_leaks():
    tracemalloc.start()
    work()
    gc.collect()
    size, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert size < 5000
