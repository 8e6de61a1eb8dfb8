"""The test of loci, against reference answers, its plain statement, and the properties that must be exact."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gwasrep import InputError, replicate
from gwasrep.stats.direction import run_methods
from gwasrep.stats.methods import LOCUS_TEST
from gwasrep.stats.types import Correlations, ErrorControl, Places
from tests.support import locus_nulls, plain_crossweight, real_ld
from tests.support.files import tsv
from tests.support.problems import ORACLE, Problem, problems, row_numbers, two_sided

directions = st.sampled_from(["any", "same"])
seeds = st.integers(0, 2**32 - 1)
PRECISION = 2e-3  # the weights are in single precision


@st.composite
def placed_problems(draw):
    """A problem, some of whose p-values may be tiny, and where its variants lie: unsorted, tied or nowhere."""
    problem, rng = draw(problems(most_variants=50)), np.random.default_rng(draw(seeds))
    m = len(problem.p)
    powers = np.where(rng.random((m, 1)) < 0.3, draw(st.sampled_from([1, 8, 150])), 1)
    pos = np.where(rng.random(m) < 0.1, np.nan, rng.integers(0, 40, m))
    where = {"chrom": rng.integers(1, 3, m), "pos": pos, "locus_distance": draw(st.sampled_from([0, 1, 3, 10, 10**15]))}
    return problem._replace(p=problem.p**powers), where


def run(problem, where, *level, direction="any"):
    return replicate(problem.p, problem.r, LOCUS_TEST, *level, direction=direction, **problem.told, **where)


def assert_close(found, wanted):
    np.testing.assert_allclose(found, wanted, rtol=PRECISION, atol=1e-290)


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
        last = decision.adjusted.max(initial=0)
        assert decision.expected_false == pytest.approx(last * (row.loci if row.error == "fdr" else 1))


@settings(max_examples=150)
@given(placed_problems(), directions, st.sampled_from([(0.05, "fdr"), (0.5, "fdr"), (0.05, "fwer"), (3, "pfer")]))
def test_against_the_plain_statement(placed, direction, level):
    (problem, where), (alpha, error) = placed, level
    result = run(problem, where, alpha, error, direction=direction)
    assert_close(result.adjusted, plain_crossweight.adjusted(problem, error, direction, *where.values()))
    assert (result.rejected == (result.adjusted <= alpha)).all()


@pytest.mark.parametrize(("direction", "r"), [("any", 2), ("same", 8), ("any", 14)])
def test_many_studies_with_huge_effects_against_the_plain_statement(direction, r):
    """E is about exp(7,700) at the first variant, which must not drown the weak signals that follow it."""
    z = np.random.default_rng(r).normal(size=(40, 14))
    z[0], z[1], z[20:30] = 37, 36, z[20:30] + np.linspace(1, 5, 10)[:, None]
    problem = Problem(two_sided(z), r, np.sign(z), np.eye(14), np.eye(14))
    where = {"chrom": np.ones(40), "pos": np.arange(40.0), "locus_distance": 2}
    found = run(problem, where, direction=direction).adjusted
    assert_close(found, plain_crossweight.adjusted(problem, "fdr", direction, *where.values()))
    assert found[29] < 0.01


@pytest.mark.parametrize("direction", ["any", "same"])
def test_the_size_of_a_chunk_does_not_matter(monkeypatch, direction):
    p, signs, correlations, chrom, pos = reference_case("gaps")
    problem, where = Problem(p, 2, signs, correlations.low, correlations.high), {"chrom": chrom, "pos": pos}
    whole = run(problem, where, direction=direction).adjusted
    monkeypatch.setattr("gwasrep.stats.weights._CHUNK", 70)
    assert_close(run(problem, where, direction=direction).adjusted, whole)


@given(placed_problems(), directions, seeds)
def test_the_order_of_rows_and_studies_and_the_choice_of_alleles_do_not_matter(placed, direction, seed):
    (problem, where), rng = placed, np.random.default_rng(seed)
    p, r, signs, low, high = problem
    wanted = run(problem, where, direction=direction).adjusted

    rows = rng.permutation(len(p))
    moved = where | {key: where[key][rows] for key in ("chrom", "pos")}
    assert_close(run(Problem(p[rows], r, signs[rows], low, high), moved, direction=direction).adjusted, wanted[rows])

    order = rng.permutation(p.shape[1])
    reordered = Problem(p[:, order], r, signs[:, order], low[order][:, order], high[order][:, order])
    assert_close(run(reordered, where, direction=direction).adjusted, wanted)

    flipped = problem._replace(signs=signs * rng.choice([-1, 1], (len(p), 1)))
    assert_close(run(flipped, where, direction=direction).adjusted, wanted)


def test_an_adjusted_value_is_the_least_alpha_that_rejects():
    p, signs, correlations, chrom, pos = reference_case("nested")
    problem, where = Problem(p, 2, signs, correlations.low, correlations.high), {"chrom": chrom, "pos": pos}
    adjusted = run(problem, where).adjusted
    rows = np.flatnonzero((adjusted > 0) & (adjusted < 1))[::20]
    assert len(rows) > 10
    for row in rows:
        assert run(problem, where, adjusted[row]).rejected[row]
        assert not run(problem, where, np.nextafter(adjusted[row], 0)).rejected[row]


def pair():
    """p, signs, chrom and pos of two studies with ρ = 0.6, as pandas objects."""
    p, signs, _, chrom, pos = reference_case("pair")
    ids = [f"rs{i}" for i in range(len(p))]
    return pd.DataFrame(p, ids), pd.DataFrame(signs, ids), chrom.set_axis(ids), pos.set_axis(ids)


def test_the_ways_to_give_places_and_a_correlation():
    p, signs, chrom, pos = pair()

    def adjusted(correlation=0.6, **where):
        return replicate(p, 2, LOCUS_TEST, correlation=correlation, signs=signs, **where).adjusted.tolist()

    wanted = adjusted([[1, 0.6], [0.6, 1]], chrom=chrom.to_numpy(), pos=pos.to_numpy())
    assert adjusted(chrom=chrom[::-1], pos=pos.sample(frac=1, random_state=0).astype("Int64")) == wanted
    assert adjusted((0.6, 0.6), chrom=("chr" + chrom.astype(str)).astype("category"), pos=list(pos)) == wanted
    spellings = [(label, str(label), float(label), f"chr{label}")[row % 4] for row, label in enumerate(chrom)]
    assert adjusted(chrom=spellings, pos=pos, locus_distance=5e5) == wanted
    assert adjusted((0.5, 0.7)) == adjusted((np.full((2, 2), 0.5), np.full((2, 2), 0.7))) != adjusted()

    alone = adjusted()
    assert alone != wanted
    assert adjusted(chrom=chrom, pos=pos, locus_distance=0) == alone
    assert_close(adjusted(chrom=[None] * len(p), pos=pos), alone)
    assert_close(adjusted(chrom=chrom, pos=pd.array([None] * len(p), dtype="Int64")), alone)
    with pytest.raises(InputError, match="Cannot match the index of pos"):
        adjusted(chrom=chrom, pos=pos.rename({"rs1": "another"}))


@pytest.mark.parametrize(
    ("change", "message"),
    [({"signs": None}, "no signs"), ({"correlation": None}, "no correlation"), ({"method": "simes"}, "not among loci")],
)
def test_a_call_that_cannot_do_what_it_seems_to_ask_gets_a_warning(change, message):
    p, signs, chrom, pos = pair()
    with pytest.warns(UserWarning, match=message):
        replicate(p, 2, **{"method": LOCUS_TEST, "correlation": 0.6, "signs": signs} | change, chrom=chrom, pos=pos)


def test_the_level_holds_at_a_high_overlap_and_fails_if_that_is_ignored():
    told, ignored = (locus_nulls.Design(0.8, (rho, rho)) for rho in (0.8, 0))
    assert (locus_nulls.locus_fdr(told, "mixed", draws=100) <= locus_nulls.ALPHA).all()
    assert (locus_nulls.locus_fdr(ignored, "noise", draws=20) > 4 * locus_nulls.ALPHA).all()


@pytest.mark.slow
@pytest.mark.parametrize(("design", "found"), [("A pair, ρ = 0", [78, 81]), ("A pair, ρ = 0.4", [73, 75])])
def test_on_real_ld(data, design, found):
    """`found` is what a separate implementation found, of 100 true loci, with the directions `any` and `same`."""
    fdr, ours = real_ld.outcomes(real_ld.DESIGNS[design], data / "ld", draws=16).mean(axis=0).T
    assert (fdr <= 0.01).all()
    assert ours == pytest.approx(found, abs=3)
