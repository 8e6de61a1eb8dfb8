"""A/T and C/G SNPs have a direction where the other SNPs show the strand. Studies not called real are simulated."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gwasrep import replicate
from tests.support.files import tsv
from tests.support.joins import found, join, join_frames, said

COMPLEMENT = str.maketrans("ACGT", "TGCA")


def truth(others=1000, palindromes=200, seed=0):
    """On the forward strand, where every A1 has a positive effect. Chromosome 5 has under 0.5% of the variants."""
    rng, size = np.random.default_rng(seed), others + palindromes
    pairs = [*rng.choice(["AG", "CT", "CA", "TG"], others), *rng.choice(["AT", "TA", "CG", "GC"], palindromes)]
    table = pd.DataFrame(map(list, rng.permutation(pairs)), columns=["A1", "A2"])
    rows = np.arange(size)
    table = table.assign(CHR=np.where(rows < size - 4, 1 + 4 * rows // size, 5), BP=1000 + rows)
    return table.assign(SNP=[f"rs{i + 1}" for i in rows], EAF=rng.uniform(0.02, 0.98, size).round(3))


def written(table, seed, flipped=False, ref_alt=False):
    """With its own choice of effect alleles, and the `flipped` rows on the other strand."""
    rng = np.random.default_rng(seed)
    table = table.assign(Z=np.abs(rng.normal(size=len(table))).round(3) + 0.01)
    swapped = table.assign(A1=table.A2, A2=table.A1, Z=-table.Z, EAF=1 - table.EAF)
    table = table.where(pd.Series(rng.random(len(table)) < 0.5, table.index), swapped, axis=0)
    for name in ("A1", "A2"):
        table[name] = np.where(flipped, table[name].str.translate(COMPLEMENT), table[name])
    return table.rename(columns={"A1": "ALT", "A2": "REF"}) if ref_alt else table


def is_palindrome(table, one="A1", other="A2"):
    return table[one].str.translate(COMPLEMENT) == table[other]


def unknown(joined):
    return joined.variants.filter(regex=r"^z\.").isna().sum().tolist()


def test_on_one_strand_every_effect_and_frequency_is_that_of_the_stated_allele():
    table = truth()
    joined = join_frames(written(table, 1), written(table, 2), written(table, 3, ref_alt=True))
    same = (joined.variants.effect_allele == table.A1).to_numpy()
    for name in "abc":
        assert np.array_equal(np.sign(joined.variants[f"z.{name}"]), np.where(same, 1, -1))
        np.testing.assert_allclose(joined.variants[f"eaf.{name}"], np.where(same, table.EAF, 1 - table.EAF), atol=1e-6)
    assert said(joined) == []


@pytest.mark.parametrize(
    ("others", "flips", "known"), [(200, 0, True), (199, 0, False), (1000, 4, True), (1000, 5, False)]
)
def test_it_takes_200_other_snps_of_which_over_995_in_1000_need_no_flip(others, flips, known):
    table = truth(others, 30).assign(CHR=1)
    flipped = table.index.isin(table.index[~is_palindrome(table)][::50][:flips])
    joined = join_frames(written(table, 1), written(table, 2, flipped))
    assert unknown(joined) == ([0, 0] if known else [30, 30])
    assert ["30 A/T or C/G variants in b" in f.message for f in found(joined, "strand_unknown")] == [True] * (not known)


@settings(max_examples=20)
@given(
    seed=st.integers(0, 1000),
    studies=st.lists(
        st.tuples(st.sampled_from(["none", "none", "all", "large", "small", "stretch"]), st.booleans(), st.booleans()),
        min_size=2,
        max_size=4,
    ),
)
def test_a_study_on_the_other_strand_gets_no_wrong_sign(seed, studies):
    table = truth(seed=seed)
    snps = table.index[~is_palindrome(table)]
    flips = {"none": False, "all": True, "large": table.CHR == 2, "small": table.CHR == 5}
    flips["stretch"] = (table.index >= snps[100]) & (table.index <= snps[103])
    tables = [written(table, seed + i, flips[part], ref_alt) for i, (part, ref_alt, _) in enumerate(studies)]
    tables = [own if eaf else own.drop(columns="EAF") for own, (*_, eaf) in zip(tables, studies, strict=True)]
    z = join_frames(*tables).variants.filter(regex=r"^z\.")
    assert not ((z > 0).any(axis=1) & (z < 0).any(axis=1)).any()
    assert z.loc[snps].notna().all(axis=None)


def test_only_the_study_and_the_chromosome_at_fault_lose_their_effects():
    table = truth().assign(CHR=lambda table: table.CHR.where(table.CHR < 5, 4))
    table.loc[table.index[is_palindrome(table)][-3:].union(table.index[~is_palindrome(table)][-2:]), "CHR"] = 5
    good = written(table, 1), written(table, 2)
    assert unknown(join_frames(*good, written(table, 3, True))) == [0, 0, 200]
    a, b, c = unknown(join_frames(*good, written(table, 3, table.CHR == 5)))
    assert (a, b) == (0, 0) and 3 <= c < 10


@pytest.mark.parametrize("step", [1, 2, 10])
def test_frequencies_show_flips_of_the_palindromes_alone(step):
    table = truth()
    flipped = table.index.isin(table.index[is_palindrome(table)][::step])
    assert unknown(join_frames(written(table, 1), written(table, 2, flipped))) == [200, 200]


def test_one_mirrored_frequency_costs_that_variant_alone_and_a_mirrored_column_nothing():
    table = truth()
    odd = table.index == table.index[is_palindrome(table) & (table.EAF < 0.2)][0]
    assert unknown(join_frames(written(table, 1), written(table, 2), written(table, 3, odd))) == [0, 0, 1]
    assert unknown(join_frames(written(table, 1), written(table.assign(EAF=1 - table.EAF), 2))) == [0, 0]


def test_every_discovery_of_five_real_ancestries_has_its_effects(data, tmp_path):
    paths = sorted((data / "gwas/glgc-ancestries").glob("ldl_*"))
    joined = join(tmp_path, *paths)
    table = joined.variants
    hits = table[replicate(10 ** -table.filter(like="neglog10p"), 2, "adafilter").rejected]
    assert is_palindrome(hits, "effect_allele", "other_allele").sum() > 50
    assert hits.filter(regex=r"^(z|beta|se)\.").notna().all(axis=None)
    assert not [f for f in joined.findings if f.kind.undermines or f.kind.name == "mislabelled_frequency"]
    own = tsv(paths[0]).rename(columns={"chr": "chrom", "position": "pos"}).astype({"chrom": str})
    both = hits.merge(own.drop_duplicates(["chrom", "pos"], keep=False), on=["chrom", "pos"])
    assert len(both) > 600
    np.testing.assert_allclose(both["beta.a"], both.beta.where(both.ea == both.effect_allele, -both.beta))


BARE = "SNP BETA SE EAF\nrs1 0.2 0.1 0.3\nrs2 -0.1 0.1 0.9"


@pytest.mark.parametrize("text", [BARE, "ID BETA SE EAF\n1:5:A:T 0.2 0.1 0.3\n1:6:G:C -0.1 0.1 0.9"])
def test_aligned_is_suggested_for_files_without_an_effect_allele_and_keeps_their_signs(tmp_path, text):
    joined = join(tmp_path, text, text)
    assert unknown(joined) == [2, 2] and "`aligned: true`" in found(joined, "no_effect_allele")[0].remedy
    joined = join(tmp_path, text, text, aligned=True)
    np.testing.assert_allclose(joined.variants[["z.b", "beta.b", "eaf.b"]], [[2, 0.2, 0.3], [-1, -0.1, 0.9]], 1e-6)
    assert said(joined) == [] and joined.variants.effect_allele.isna().all()


def test_aligned_cannot_say_which_of_another_studys_alleles_is_meant(tmp_path):
    joined = join(tmp_path, BARE, "SNP A1 A2 Z\nrs1 G A 1\nrs2 A G 1", aligned=True)
    (finding,) = found(joined, "no_effect_allele")
    assert unknown(joined) == [2, 0] and finding.studies == ("a",) and "`aligned: true`" not in finding.remedy


@pytest.mark.parametrize("flipped", [(), (2,), (1, 2, 3, 4)])
def test_with_one_allele_no_sign_is_wrong_and_each_that_is_withheld_is_counted(flipped):
    table = truth().query("CHR < 5")
    a, b = written(table, 1), written(table, 2, table.CHR.isin(flipped))
    joined = join_frames(a.drop(columns="A2"), b.drop(columns="A2"))
    product = joined.variants["z.a"] * joined.variants["z.b"]
    assert not (product < 0).any() and product[~is_palindrome(table) & ~table.CHR.isin(flipped)].notna().all()
    (finding,) = found(joined, "strand_unknown")
    assert all(
        f"{lost} variants in {name}" in finding.message for name, lost in zip("ab", unknown(joined), strict=True)
    )


def test_a_column_of_bases_is_suggested_in_place_of_aligned(tmp_path):
    text = "SNP nonrisk tested Z\nrs1 A G 1\nrs2 C A 1"
    (finding,) = found(join(tmp_path, text, text), "no_effect_allele")
    assert "`columns: {effect_allele: tested}`" in finding.remedy and "aligned" not in finding.remedy
