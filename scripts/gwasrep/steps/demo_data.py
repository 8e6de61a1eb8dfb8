"""Simulate the demo's inputs."""

from collections.abc import Iterable
from pathlib import Path

from gwasrep.simulate.demo import write_demo


def demo_data(outputs: Iterable[str]) -> None:
    write_demo({Path(path).name: Path(path) for path in outputs})
