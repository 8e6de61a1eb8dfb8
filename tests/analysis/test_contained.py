"""`contains:`: what is left of a meta-analysis without its parts."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from gwasrep import InputError
from gwasrep.config.settings import GivenOverlap
from gwasrep.simulate.ld import Genome, count_loci
from gwasrep.stats.remainder import Part, subtract
from tests.support.files import tsv
from tests.support.trust import Analysis, measured, noise, p_of, with_signal

LOCI = {"methods": ("crossweight",), "alpha": 0.05}
CONTAINS = {"contains": {"a": "b"}}


def with_whole(cohorts, shares=(0.5, 0.5)):
    """The inverse-variance meta-analysis of the cohorts, and then all of them but the last."""
    return np.column_stack([cohorts @ np.sqrt(shares), cohorts[:, :-1]])


def said(result):
    return {finding.kind.name: str(finding) for finding in result.findings}


def test_the_rule_on_one_variant():
    part = Part(np.array([4.0]), np.array([True]), 0.5, 0.4, 0.6, shape=1.1, scale=1.2)
    opposed = Part(np.array([-2.0]), np.array([True]), 0.3, -0.1, 0.4)
    absent = Part(np.array([np.nan]), np.array([False]), 0.7, 0.7, 0.7)
    left = subtract(np.array([9.0]), [part, opposed, absent])
    assert left.z == pytest.approx((9 - 1.05 * 0.6 * 1.1 * 1.2 * 4) / np.sqrt(1 - (0.95 * 0.4 * 1.1) ** 2))
    assert left.share == pytest.approx(1 - 0.55**2 - 0.3**2)
    assert left.plain_z == pytest.approx((9 - 0.55 * 1.2 * 4 + 0.3 * 2) / np.sqrt(1 - 0.55**2 - 0.3**2))


@given(st.integers(0, 1000), st.floats(0.05, 0.79))
def test_the_plain_remainder_is_the_other_cohort_and_the_tested_one_errs_toward_zero(seed, share):
    cohorts = np.random.default_rng(seed).normal(0, 10, (200, 2))
    whole, part = with_whole(cohorts, (share, 1 - share)).T
    left = subtract(whole, [Part(part, np.ones(200, dtype=bool), *[share**0.5] * 3)])
    np.testing.assert_allclose(left.plain_z, cohorts[:, 1], atol=1e-9)
    assert (np.abs(left.z) <= np.abs(cohorts[:, 1]) + 1e-9).all() and (left.z * cohorts[:, 1] >= 0).all()


def remainder_of(table, whole, part, rho):
    z = np.column_stack([table[f"{name}_beta"] / table[f"{name}_se"] for name in (whole, part)])
    se = {"a": table[f"{whole}_se"], "b": table[f"{part}_se"]}
    return measured(z, se=se, given=rho, **CONTAINS)[0].values("z", "a")


def test_a_real_meta_analysis_of_three_cohorts(data):
    table = tsv(data / "gwas/contained/depression_howard2019.tsv")
    weights = [table[f"{name}_se"] ** -2 for name in ("me23", "pgc")]
    others = (weights[0] * table.me23_beta + weights[1] * table.pgc_beta) / np.sqrt(sum(weights))
    left = remainder_of(table, "meta", "ukb", 0.719)
    known = others.notna() & ~np.isnan(left)
    assert known.sum() >= 100 and np.corrcoef(left[known], others[known])[0, 1] == pytest.approx(0.9997, abs=5e-5)
    assert (left / others).median() == pytest.approx(0.91, abs=0.005) and (left / others).max() <= 1


def test_a_real_joint_analysis_of_two(data):
    table = tsv(data / "gwas/contained/ldl_glgc2013.tsv")
    left, other = remainder_of(table, "joint", "teslovich", 0.693), table.metabochip_beta / table.metabochip_se
    assert other.corr(other * 0 + left) == pytest.approx(0.998, abs=5e-4)
    assert (left / other).median() == pytest.approx(0.93, abs=0.005)


def halves(seed, blocks=1600):
    """30 loci in both halves, and 60 in the first alone, with effects up to z = 60."""
    rng = np.random.default_rng(seed)
    genome = Genome.draw(blocks, rng)
    sizes = np.vstack([np.full((30, 2), 8.0), np.column_stack([np.geomspace(8, 60, 60), np.zeros(60)])])
    causal = genome.causal_places(len(sizes), rng)
    means = genome.means(causal, sizes * rng.choice([-1, 1], (90, 1)))
    more_people = means[:, 0] * (0.3 / 0.7) ** 0.5 + genome.noise(np.eye(1), rng)[:, 0]  # 3/7 as many as the first half
    return genome, genome.true_loci(causal, sizes, 2), means + genome.noise(np.eye(2), rng), more_people


def judged(genome, truth, z, **options):
    run = Analysis.of(z, chrom=genome.chrom.astype(str), pos=genome.pos, testing=LOCI, distance=250_000, **options)
    rows = np.sort(run.discoveries.of("crossweight", 2).index)
    return count_loci(genome.chrom[rows], genome.pos[rows], truth[rows], 250_000)


@pytest.mark.parametrize(
    "change",
    [
        "none",
        "the whole in another unit",
        "genomic control of the part",
        "the part lacks some",
        "70% of the part went in",
    ],
)
def test_loci_of_one_cohort_do_not_replicate(change):
    counts = []
    for seed in range(3):
        genome, truth, cohorts, more_people = halves(seed)
        z, se = with_whole(cohorts), {"a": 0.01, "b": 0.01 * 2**0.5}
        if change == "the whole in another unit":
            se["a"] *= 38.67
        elif change == "genomic control of the part":
            z[:, 1] /= 1.3**0.5
        elif change == "the part lacks some":  # there the whole is the other half
            z[::7], se["a"] = cohorts[::7, ::-1] * [1, np.nan], np.where(np.arange(len(z)) % 7, se["a"], se["b"])
        elif change == "70% of the part went in":
            z[:, 1] = 0.7**0.5 * cohorts[:, 0] + 0.3**0.5 * more_people
        counts.append(judged(genome, truth, z, se=se, ld=genome.ld_scores(), **CONTAINS))
    loci, false, true = np.sum(counts, axis=0)
    assert false <= 0.05 * loci and true >= 60


def test_without_contains_they_do_and_the_line_is_suggested():
    genome, truth, cohorts, _ = halves(0)
    assert judged(genome, truth, with_whole(cohorts)).false_loci > 40
    for columns in ({"n": {"a": 2e5, "b": 1e5}}, {"se": {"a": 0.01, "b": 0.01414}}):
        run = Analysis.of(with_whole(cohorts), ld=genome.ld_scores(), **columns)
        assert (
            run.findings["undeclared_part"].startswith("a: ") and "`contains: [b]`" in run.findings["undeclared_part"]
        )
        assert run.grade("bonferroni") == "conditional"


@pytest.mark.parametrize(("rho", "n"), [(0.3, 1e5), (0.7, 2e5), (0, 1e3)])
def test_studies_that_only_overlap_get_no_such_hint(rho, n):
    assert "undeclared_part" not in said(measured(noise(rho, 10_000), n={"a": 2e5, "b": n})[1])


def test_the_remainder_stands_under_the_wholes_name():
    cohorts = with_signal(noise(0, 20_000, n=3))
    shares, se = (0.2, 0.3, 0.5), {"a": 1.0, "b": 0.2**-0.5, "c": 0.3**-0.5}
    given = [GivenOverlap(("a", "b"), 0.2**0.5), GivenOverlap(("c", "a"), 0.3**0.5)]
    table, result = measured(with_whole(cohorts, shares), se=se, n={"a": 1000}, given=given, contains={"a": "bc"})
    np.testing.assert_allclose(table.values("beta", "a"), cohorts[:, 2] * 2**0.5, atol=1e-6)
    np.testing.assert_allclose(table.values("se", "a"), 2**0.5)
    np.testing.assert_allclose(table.values("n", "a"), 500)
    np.testing.assert_allclose(10 ** -table.values("neglog10p", "a"), p_of(table.values("z", "a")))
    assert all(abs(pair.correlation) < 0.03 for pair in result.overlap.pairs)
    wanted = np.median(cohorts[:, 2] ** 2) / stats.chi2.median(1)
    assert result.overlap.inflation[0].lambda_gc == pytest.approx(wanted, abs=1e-3)
    assert said(result)["subtracted"] == "a: it was tested without b and c, which leaves 50% of its weight."


def test_where_the_remainder_is_no_evidence_it_is_counted():
    z = with_whole(noise(0, 2000))
    z[3:5] = [[50, 70], [45, 64]]
    p, se = p_of(z), {"a": np.ones(2000), "b": np.full(2000, 2**0.5)}
    se["b"][0] = 1.1  # the part is 83% of the whole here
    z[1, 0] = z[2, 1] = np.nan  # no sign. And at 3 and 4 the part's p is written as 1e-300
    table, result = measured(z, p=p, se=se, given=0.5**0.5, **CONTAINS)
    assert np.flatnonzero(np.isnan(table.values("z", "a"))).tolist() == [0, 1, 2, 3, 4]
    assert (table.values("neglog10p", "a")[:5] == 0).all() and np.isnan(table.values("beta", "a")[:5]).all()
    assert "no evidence at 5 of its 2,000 variants" in said(result)["subtracted"]


@pytest.mark.parametrize(("with_ld", "with_se"), [(True, True), (True, False), (False, True)])
def test_it_holds_only_with_ld_scores_and_standard_errors(with_ld, with_se):
    genome = Genome.draw(1600, rng := np.random.default_rng(0))
    options = {"ld": genome.ld_scores() if with_ld else None, "se": {"a": 1, "b": 2**0.5} if with_se else {}}
    run = Analysis.of(with_whole(genome.noise(np.eye(2), rng)), **options, **CONTAINS)
    assert run.grade() == ("holds" if with_ld and with_se else "conditional")


@pytest.mark.parametrize("degrees", [1, 2])
def test_a_whole_whose_p_allows_for_heterogeneity_is_unsafe(degrees):
    genome, _, cohorts, _ = halves(0)
    z = with_whole(cohorts)
    p = p_of(z)
    p[:, 0] = p[:, 0] if degrees == 1 else stats.chi2.sf((cohorts**2).sum(axis=1), 2)
    run = Analysis.of(z, p=p, se={"a": 1, "b": 2**0.5}, ld=genome.ld_scores(), testing=LOCI, **CONTAINS)
    assert ("whole_not_fixed_effect" in run.findings) == (degrees == 2) == (run.grade("crossweight") == "unsafe")


def test_a_part_that_lacks_a_variant_does_not_replicate_there_through_two_wholes():
    part, one, other = noise(0, 10_000, n=3).T
    part[::500] += 20
    z = np.column_stack([(part + one) / 2**0.5, (part + other) / 2**0.5, part])
    z[::500, 2] = np.nan
    run = Analysis.of(z, contains={"a": "c", "b": "c"}, testing=LOCI, distance=1000)
    assert run.discoveries.found.empty and [item.no_evidence for item in run.overlap.subtractions] == [0, 20]


def test_a_whole_with_nothing_left_gets_that_finding_alone():
    _, result = measured(with_whole(noise(0, 5000), (0.9, 0.1)), **CONTAINS)
    assert list(said(result)) == ["subtracted"] and "you could leave it out" in said(result)["subtracted"]


def test_parts_that_overlap_each_other_are_a_condition():
    z = with_whole(noise(0, 5000, n=3), (0.2, 0.2, 0.6))
    _, result = measured(z, given=[GivenOverlap(("b", "c"), 0.3)], contains={"a": "bc"})
    assert "its parts b and c overlap each other" in said(result)["parts_overlap"]


def test_a_part_given_too_low_is_unsafe_for_every_method():
    genome = Genome.draw(1600, rng := np.random.default_rng(0))
    run = Analysis.of(with_whole(genome.noise(np.eye(2), rng)), ld=genome.ld_scores(), given=0.5, **CONTAINS)
    assert set(run.grades().values()) == {"unsafe"}


@pytest.mark.parametrize(
    ("z", "options", "message"),
    [
        (noise(-0.5, 5000), {}, "a is said to contain b.*correlation of -0.*may be reversed"),
        (noise(0.5, 5000), {"given": 0}, "correlation of 0.00"),
        (noise(0.5, 5000), {"unsigned": "b", "given": 0.5}, "b has no signed effects"),
        (noise(0.5, 50), {}, "too few variants.*`overlap:`"),
    ],
)
def test_refusals(z, options, message):
    with pytest.raises(InputError, match=message):
        measured(z, **options, **CONTAINS)
