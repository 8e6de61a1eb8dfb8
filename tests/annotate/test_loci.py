"""The table of loci: its columns, its pooled effects, and when there are none."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from gwasrep.analysis.loci import find_loci
from gwasrep.annotate.loci import number_loci
from gwasrep.annotate.reader import read_genes
from gwasrep.records.variants import JoinedTable
from gwasrep.stats.pooling import pool
from gwasrep.stats.types import Places
from gwasrep.stats.windows import line_up
from tests.annotate.made_up import found, joined, overlap
from tests.support.files import tsv, write

TEST = ("adafilter", 2)
NA = np.nan
POOLED = ["pooled_beta", "pooled_se", "heterogeneity_p", "i2"]


def loci_of(table, rows=(0,), correlation=0.0, inflation=None):
    loci = find_loci(found(table, rows), table, overlap(table, correlation), None, [TEST], 500_000, inflation or {})
    return loci.of(TEST), [finding.kind.name for finding in loci.findings]


def spread_out(beta, se, studies="ab", **columns):
    """Each variant is a locus of its own."""
    place = np.arange(len(beta))
    return joined((place // 1000 + 1).astype(str), (place % 1000 + 1) * 10**6, studies, beta=beta, se=se, **columns)


@given(st.integers(0, 10**6), st.integers(2, 6))
def test_pooling_is_the_direct_calculation_over_the_studies_that_have_the_variant(seed, n):
    rng = np.random.default_rng(seed)
    correlation = (np.corrcoef(rng.normal(size=(n, n + 2))) + np.eye(n)) / 2
    beta, se = rng.normal(size=(8, n)), rng.uniform(0.1, 2, (8, n))
    beta[rng.random((8, n)) < 0.3] = NA
    for b, s, *ours, _ in zip(beta, se, *pool(beta, se, correlation), strict=True):
        has, wanted = ~np.isnan(b), [NA] * 4
        if has.any():
            inverse = np.linalg.inv((correlation * np.outer(s, s))[np.ix_(has, has)])
            mean = inverse.sum(axis=0) @ b[has] / inverse.sum()
            q, df = (b[has] - mean) @ inverse @ (b[has] - mean), has.sum() - 1
            wanted = [mean, inverse.sum() ** -0.5, *((stats.chi2.sf(q, df), max(0, (q - df) / q)) if df else (NA, NA))]
        np.testing.assert_allclose(ours, wanted, rtol=1e-8, atol=1e-12)


def test_without_overlap_the_weights_are_inverse_variances():
    beta, se = np.array([[0.1, 0.3, -0.2]]), np.array([[0.05, 0.1, 0.2]])
    table, findings = loci_of(spread_out(beta, se, "abc"))
    mean = np.average(beta, weights=se**-2)
    q = np.sum((beta - mean) ** 2 / se**2)
    np.testing.assert_allclose(table.loc[0, POOLED].tolist(), [mean, 525**-0.5, np.exp(-q / 2), (q - 2) / q])
    assert table.directions[0] == "++-" and not findings


def test_with_overlap_the_interval_covers_and_heterogeneity_keeps_its_level():
    rng, correlation = np.random.default_rng(0), np.array([[1, 0.6, 0.2], [0.6, 1, 0], [0.2, 0, 1]])
    se = np.tile([1, 1.3, 2], (20_000, 1))
    pooled = pool(5 + se * rng.multivariate_normal(np.zeros(3), correlation, len(se)), se, correlation)
    assert np.mean(np.abs(pooled.beta - 5) > 1.96 * pooled.se) == pytest.approx(0.05, abs=0.005)
    assert np.mean(pooled.heterogeneity_p < 0.05) == pytest.approx(0.05, abs=0.005)


def test_a_study_inside_another_adds_nothing():
    table, _ = loci_of(spread_out([[0.2, 0.25]], [[0.01, 0.02]]), correlation=0.5)
    np.testing.assert_allclose(table.loc[0, POOLED[:2]].tolist(), [0.2, 0.01])


def test_a_remainder_stands_for_its_study_and_takes_no_part_where_it_is_no_evidence():
    whole = spread_out([[0.2, 0.3]] * 2, [[0.01, 0.02]] * 2)
    left = {"neglog10p.a": [6.0, 0], "z.a": [5, NA], "beta.a": [0.1, NA], "se.a": [0.02, NA]}
    table, _ = loci_of(JoinedTable.of(whole.joined.source, pa.table(left)), [0, 1])
    np.testing.assert_allclose(table[POOLED[:2]], [[0.2, 0.02 / 2**0.5], [0.3, 0.02]])
    assert table.directions.tolist() == ["++", "?+"] and table.i2.isna().tolist() == [False, True]


def test_a_given_inflation_widens_the_pooled_error_and_not_the_studys_own():
    table, _ = loci_of(spread_out([[0.1, 0.4]], [[0.1, 0.1]]), inflation={"b": 2})
    np.testing.assert_allclose(table.loc[0, [*POOLED[:2], "se.b"]].tolist(), [0.2, 150**-0.5, 0.1])


def test_an_unknown_overlap_stops_the_pooling_only_of_leads_that_both_studies_have():
    unknown = np.array([[1, 0, NA], [0, 1, 0], [NA, 0, 1]])
    studies = spread_out([[1, 1, 1], [1, 1, NA]], 0.1, "abc")
    table, findings = loci_of(studies, [0, 1], unknown)
    assert table.pooled_beta.isna().tolist() == [True, False] and findings == ["not_pooled_unknown_overlap"]
    assert not loci_of(studies, [1], unknown)[1]


@pytest.mark.parametrize("correlation", [0.97, 1, -1])
def test_of_two_studies_with_nearly_the_same_noise_the_more_precise_is_used(correlation):
    table, findings = loci_of(spread_out([[0.21, 0.2]], [[0.011, 0.01]]), correlation=correlation)
    np.testing.assert_allclose(table.loc[0, POOLED].tolist(), [0.2, 0.01, NA, NA])
    assert findings == ["left_out_of_pooling"]


def test_correlations_that_cannot_all_hold_give_no_false_precision():
    impossible = np.array([[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]])
    pooled = pool(np.ones((1, 3)), np.array([[1, 1.01, 1.02]]), impossible)
    assert pooled.used.tolist() == [[True, True, False]] and 0.95 < pooled.se[0] < 1


@pytest.mark.parametrize("has_n", [True, False], ids=["with N", "without N"])
@pytest.mark.parametrize(
    ("effect", "noise", "size", "differ"),
    [
        pytest.param(7, 7, 1, True, id="centimetres"),
        pytest.param(1 / 39, 1 / 39, 0.2, True, id="mmol/L in a smaller study"),
        pytest.param(25, 10, 2, True, id="log odds beside a linear model"),
        pytest.param(1, 1, 0.01, False, id="a far smaller study"),
        pytest.param(1, 5, 1, False, id="a far smaller share of cases"),
        pytest.param(5, 1, 1, False, id="larger effects"),
        pytest.param(0.2, 1, 1, False, id="smaller effects"),
        pytest.param(-1, 1, 1, False, id="opposite effects"),
        pytest.param(0, 0.3, 1, False, id="no effects, and more cases"),
    ],
)
def test_units_are_told_from_heterogeneity(effect, noise, size, differ, has_n):
    """The factors are those of the second study's effects, of its trait's spread, and of its N."""
    rng, n = np.random.default_rng(0), np.array([1e5, 1e5 * size])
    true = rng.normal(0, 0.04, (1000, 1)) * (rng.random((1000, 1)) < 0.05) * rng.normal(1, 0.2, (1000, 2))
    eaf = rng.uniform(0.1, 0.9, (1000, 1))
    se = np.array([1, noise]) / np.sqrt(2 * eaf * (1 - eaf) * n)
    beta = true * [1, effect] + se * rng.normal(size=(1000, 2))
    table, findings = loci_of(spread_out(beta, se, **({"n": n, "eaf": eaf} if has_n else {})), [true[:, 0].argmax()])
    assert findings == ["units_differ"] * differ and table.loc[0, POOLED].isna().tolist() == [differ] * 4


@pytest.mark.parametrize("scale", [1, 38.67])
def test_five_real_ancestries_are_pooled_unless_one_is_put_in_mg_per_dl(data, scale):
    leads = tsv(data / "gwas/lead-snps/ldl_lead_snps.tsv.gz").drop_duplicates(["rsid", "pop"])
    leads.loc[leads["pop"] == "SAS", ["beta", "se"]] *= scale
    wide = leads.pivot(index=["chr", "pos"], columns="pop", values=["beta", "se", "n", "eaf"])
    chrom, pos = (wide.index.get_level_values(name) for name in ("chr", "pos"))
    columns = {kind: wide[kind] for kind in ("beta", "se", "n", "eaf")}
    table, findings = loci_of(joined(chrom.astype(str), pos, list(wide["beta"]), **columns), range(len(wide)))
    assert findings == ["units_differ"] * (scale > 1)
    assert table.pooled_beta.isna().tolist() == (table["beta.SAS"].notna() & (scale > 1)).tolist()


def test_the_columns_of_a_table_of_loci(tmp_path):
    genes = "symbol chrom start end biotype\nRP4-1 1 90 110 lncRNA\nFAR 1 90000 90100 protein_coding"
    table = joined(["1"] * 3, [100, 200, 900_000], z=[[2, -3]] * 3, n=1000)
    discoveries = found(table, [1, 2, 0], robust=[False, False, True])
    tests = [TEST, ("bonferroni", 2)]
    loci = find_loci(discoveries, table, overlap(table), read_genes(write(tmp_path / "g", genes)), tests, 1000, {})
    assert " ".join(loci.of(TEST)) == (
        "locus chrom start end variants lead lead_pos lead_neglog10p adjusted signs_agree genes nearest_gene "
        "effect_allele other_allele directions pooled_beta pooled_se heterogeneity_p i2 coding_gene robust "
        "neglog10p.a neglog10p.b beta.a beta.b se.a se.b eaf.a eaf.b n.a n.b"
    )
    shown = loci.table[["row", "variants", "nearest_gene", "coding_gene", "robust", "directions", "n.a"]]
    assert shown.values.tolist() == [[1, 2, "RP4-1", "FAR", True, "+-", 1000], [2, 1, "FAR", "FAR", False, "+-", 1000]]
    assert loci.table[[*POOLED, "eaf.a"]].isna().all(axis=None) and not loci.findings
    assert list(loci.of(tests[1])) == list(loci.of(TEST)) and loci.counts.values.tolist() == [[2, 2, 0]]


def test_only_the_test_of_loci_lists_a_variant_without_a_position():
    table, tests = joined(["1", "1", None, None], [5, 9, None, None]), [("crossweight", 2), TEST]
    discoveries = pd.concat(found(table, [3, 1, 0, 2], method) for method, _ in tests)
    loci = find_loci(discoveries, table, overlap(table), None, tests, 10, {})
    assert loci.of(tests[0])[["locus", "lead", "variants"]].values.tolist() == [[1, "1", 2], [2, "3", 1], [3, "2", 1]]
    assert len(loci.of(TEST)) == 1 and "2 of 4 discoveries have no position" in str(*loci.findings)
    assert not find_loci(discoveries[:4], table, overlap(table), None, tests[:1], 10, {}).findings


@given(st.integers(0, 10**6), st.sampled_from([0, 1, 5, 50]))
def test_the_test_of_loci_counts_as_many_as_are_listed(seed, distance):
    rng = np.random.default_rng(seed)
    sites = pd.DataFrame({"chrom": rng.choice(["1", "X", None], 30), "pos": rng.choice([*range(1, 40), NA, NA], 30)})
    _, line, joining = line_up(Places.of(sites.chrom, sites.pos, distance), np.arange(30))
    locus = number_loci(sites, distance, list_all=True)
    assert locus.nunique() == locus.max() == 1 + np.sum(np.diff(line) > joining) and locus.notna().all()


def test_a_chromosome_that_the_gene_file_lacks_is_named(tmp_path):
    table, genes = joined(["1", "30"], [5, 5]), read_genes(write(tmp_path / "g", "symbol chrom start end\nA 1 5 9"))
    loci = find_loci(found(table, [0, 1]), table, overlap(table), genes, [TEST], 10, {})
    assert "no gene on chromosome 30" in str(*loci.findings) and loci.table.coding_gene.fillna("").tolist() == ["A", ""]
