"""The test of loci, against reference answers, its plain statement, and the properties that must be exact."""

from functools import cache

import numpy as np
import pytest

from gwasrep.stats.direction import run_methods
from gwasrep.stats.methods import LOCUS_TEST
from gwasrep.stats.types import Correlations, ErrorControl, Places
from tests.support.files import tsv
from tests.support.problems import ORACLE, row_numbers


@cache
def reference_case(name):
    table = tsv(ORACLE / f"crossweight/{name}.tsv.gz")
    p, signs = np.hsplit(table.drop(columns=["chrom", "pos"]).to_numpy(dtype=float), 2)
    ends = np.ones((2, p.shape[1], p.shape[1]))
    for pair in tsv(ORACLE / "crossweight/correlations.tsv").query("case == @name").itertuples():
        ends[:, pair.a, pair.b] = ends[:, pair.b, pair.a] = pair.low, pair.high
    return p, signs, Correlations(*ends), table["chrom"], table["pos"]


def test_against_the_reference():
    table = tsv(ORACLE / "crossweight/decisions.tsv", keep_default_na=False)
    assert len(table) == 144
    for row in table.itertuples():
        p, signs, correlations, chrom, pos = reference_case(row.case)
        (decision,) = run_methods(
            p, row.r, [LOCUS_TEST], ErrorControl(row.alpha, row.error), signs,
            direction=row.direction, correlations=correlations, places=Places.of(chrom, pos, row.locus_distance),
        )[LOCUS_TEST]  # fmt: skip
        assert decision.scores.multiplicity == pytest.approx(row.M, rel=1e-4), row[:7]
        assert (decision.rows.tolist(), decision.loci) == (list(row_numbers(row.rows)), row.loci), row[:7]
