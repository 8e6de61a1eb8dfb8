"""Timing, and figures with their targets."""

import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

from tests.support.files import tsv
from tests.support.workflow import command


@dataclass
class Figure:
    what: str
    value: float
    at_most: float | None = None
    at_least: float | None = None

    @property
    def missed(self):
        return not (self.at_least or 0) <= self.value <= (self.at_most or float("inf"))

    def __str__(self):
        target = f"at most {self.at_most:g}" if self.at_most else f"at least {self.at_least:g}" if self.at_least else ""
        return f"{self.what:<58}{self.value:9.2f}  {target}{'  MISSED' * self.missed}"


def best_times(works, repeats):
    """The shortest time of each, taken in turns so that the machine's moods fall on all alike."""
    times = [[] for _ in works]
    for _ in range(repeats):
        for work, own in zip(works, times, strict=True):
            start = time.perf_counter()
            work()
            own.append(time.perf_counter() - start)
    return [min(own) for own in times]


@dataclass
class Usage:
    seconds: float
    cpu_seconds: float
    largest_gb: float  # the peak of any one process
    total_gb: float  # the peak of all at once, sampled five times a second


# A child's peak memory starts at that of its parent, so a small process stands in between.
_PROBE = """import resource, subprocess, sys
code = subprocess.call(sys.argv[2:])
used = resource.getrusage(resource.RUSAGE_CHILDREN)
open(sys.argv[1], "w").write(f"{used.ru_utime + used.ru_stime} {used.ru_maxrss}")
sys.exit(code)"""


def usage(arguments):
    with tempfile.NamedTemporaryFile("r") as figures, tempfile.TemporaryFile("w+") as output:
        start, total = time.perf_counter(), 0
        process = psutil.Popen(
            [sys.executable, "-c", _PROBE, figures.name, *map(str, arguments)], stdout=output, stderr=subprocess.STDOUT
        )
        while process.poll() is None:
            try:
                total = max(total, sum(child.memory_info().rss for child in process.children(recursive=True)))
            except psutil.Error:
                continue
            time.sleep(0.2)
        seconds = time.perf_counter() - start
        output.seek(0)
        assert process.returncode == 0, output.read()
        cpu, peak = map(float, figures.read().split())
    return Usage(seconds, cpu, peak * 1024 / 1e9, total / 1e9)


def workflow_usage(folder, *arguments):
    return usage(command(folder, *arguments))


def rule_figures(results: Path):
    """What Snakemake's own benchmark files say of each job. They sample memory, and can miss a brief peak."""
    for path in sorted((results / "benchmarks").iterdir()):
        job = tsv(path).iloc[0]
        yield Figure(f"{path.stem}: seconds", job["s"])
        yield Figure(f"{path.stem}: peak GB", job["max_rss"] / 1000)
