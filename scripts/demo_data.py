"""Simulate the demo's inputs."""

from pathlib import Path

from gwasrep.pipeline.job import run
from gwasrep.simulate.demo import write_demo
from gwasrep.sources.source import DEMO_FILES


def main(*, files: list[Path]) -> None:
    write_demo(dict(zip(DEMO_FILES, files, strict=True)))


if __name__ == "__main__":
    run(main)
