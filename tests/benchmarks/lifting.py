"""Lifting ten million variants, against reading them. The study and the chain are simulated."""

from functools import partial

import numpy as np

from gwasrep.sumstats.builds.lifting import Lifter
from gwasrep.sumstats.reader import read_study
from tests.benchmarks import inputs
from tests.benchmarks.measure import Figure, best_times

ROWS = 10**7
_LENGTH = 140_000_000  # of a chromosome of the simulated genome
_BLOCKS = 8500  # on each, as in UCSC's chain from GRCh38 to GRCh37
_BATCH = 100_000  # rows, about as many as the reader lifts at once


def write_chain(path):
    """Each chromosome's blocks are 10 bases apart before lifting, and 25 after. Chromosome 22 is reversed."""
    size = _LENGTH // _BLOCKS
    ends = [_BLOCKS * size + (_BLOCKS - 1) * gap for gap in (10, 25)]
    with path.open("w") as file:
        for chrom in range(1, 23):
            strand = "-" if chrom == 22 else "+"
            file.write(
                f"chain 1 chr{chrom} {ends[0]} + 0 {ends[0]} chr{chrom} {ends[1]} {strand} 0 {ends[1]} {chrom}\n"
            )
            file.write(f"{size}\t10\t25\n" * (_BLOCKS - 1) + f"{size}\n\n")
    return path


def lift(chain, variants):
    lifter = Lifter(chain, "GRCh38", "GRCh37")
    lost = [lifter.lift(variants[start : start + _BATCH])[1] for start in range(0, len(variants), _BATCH)]
    assert 0 < np.concatenate(lost).mean() < 0.01


def run(folder, rows=ROWS):
    study, chain = inputs.write(folder / "study.gz", "vcf", rows, 9), write_chain(folder / "simulated.chain")
    lifting, reading = best_times([partial(lift, chain, read_study(study).variants), partial(read_study, study)], 2)
    yield Figure(f"lifting / reading ({lifting:.1f} and {reading:.1f} s)", lifting / reading, at_most=1)
