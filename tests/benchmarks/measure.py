"""Timing and memory, with rivals measured in turn so that they share the machine's load."""

import os
import statistics
import time
import tracemalloc
from typing import NamedTuple


class Line(NamedTuple):
    work: str
    measured: str
    ratio: float
    target: float | None
    """None for a figure that is only stated."""
    at_least: bool

    @property
    def met(self):
        if self.target is None:
            return True
        return self.ratio >= self.target if self.at_least else self.ratio <= self.target


def now():
    """The clock; or, with BDCEA_CPU_TIME set, the CPU time of this process and its children."""
    if not os.environ.get("BDCEA_CPU_TIME"):
        return time.perf_counter()
    spent = os.times()
    return time.process_time() + spent.children_user + spent.children_system


def seconds(*jobs, rounds=9):
    """Each job's median time, after one run to warm up."""
    times = [[] for _ in jobs]
    for _ in range(rounds + 1):
        for job, taken in zip(jobs, times, strict=True):
            start = now()
            job()
            taken.append(now() - start)
    return [statistics.median(taken[1:]) for taken in times]


def peak_bytes(job):
    """The most that the job has allocated at once, its result included."""
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _times(ours, theirs):
    return f"{1000 * ours:,.1f} ms against {1000 * theirs:,.1f} ms"


def faster(work, ours, theirs, target=None):
    return Line(work, _times(ours, theirs), theirs / ours, target, True)


def within(work, ours, theirs, target=None):
    return Line(work, _times(ours, theirs), ours / theirs, target, False)


def memory(work, ours, allowed, target=None):
    measured = f"{ours / 1e6:,.0f} MB against {allowed / 1e6:,.0f} MB"
    return Line(work, measured, ours / allowed, target, False)
