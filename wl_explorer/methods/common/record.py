"""A record of a chain in bounded memory: when it is full it thins itself by half."""

from typing import NamedTuple

import numpy as np

from wl_explorer.core.compiled.jit import inner_jit
from wl_explorer.core.compiled.workspace import Array

CAPACITY = 2**17
_COUNT, _STRIDE = 0, 1


class Record(NamedTuple):
    """Rows of (time, one vector, another vector), kept at every ``stride``-th time."""

    table: Array
    counters: Array

    @property
    def rows(self) -> Array:
        """The rows in hand, oldest first. A view: copy what must outlive the next step."""
        return self.table[: self.counters[_COUNT]]


def new_record(width: int, capacity: int = CAPACITY) -> Record:
    """An empty record whose two vectors have ``width`` entries between them."""
    return Record(np.zeros((capacity, 1 + width)), np.array([0, 1], np.int64))


def forget_until(record: Record, time: int) -> None:
    """Drop the rows up to ``time``, and go back to keeping every new one."""
    kept = record.rows[record.rows[:, 0] > time]
    record.table[: len(kept)] = kept
    record.counters[:] = len(kept), 1


@inner_jit
def append(record: Record, time: int, first: Array, second: Array) -> None:
    """Offer the record a row."""
    table, counters = record
    if time & (counters[_STRIDE] - 1):
        return
    row = counters[_COUNT]
    table[row, 0] = time
    for k in range(first.size):
        table[row, 1 + k] = first[k]
    for k in range(second.size):
        table[row, 1 + first.size + k] = second[k]
    counters[_COUNT] += 1

    while counters[_COUNT] == len(table):
        counters[_STRIDE] *= 2
        counters[_COUNT] = 0
        for row in range(len(table)):
            if int(table[row, 0]) & (counters[_STRIDE] - 1) == 0:
                for k in range(table.shape[1]):
                    table[counters[_COUNT], k] = table[row, k]
                counters[_COUNT] += 1
