import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gwasrep import InputError
from gwasrep.config.settings import Study
from gwasrep.features.join import join_features
from gwasrep.features.reader import FeatureStudy, read_feature_study
from gwasrep.records.studies import StudyRecord
from tests.support.gene_tables import made_up_study


def join(studies, fewest):
    records = {name: StudyRecord(name, [], "table", {}, False, {}, []) for name in studies}
    return join_features([FeatureStudy(rows, records[name]) for name, rows in studies.items()], fewest)


def study(values, z=np.nan):
    columns = {"id": pd.Series(list(values), dtype="str"), "neglog10p": np.array(list(values.values()), float)}
    return pd.DataFrame(columns).assign(symbol=pd.Series(dtype="str"), z=z, beta=np.nan, se=np.nan)


@settings(max_examples=25)
@given(st.lists(st.dictionaries(st.sampled_from("aAbBcd"), st.floats(0, 9)), min_size=2, max_size=4), st.data())
def test_the_join_is_that_of_plain_dictionaries_in_any_order(drawn, data):
    studies = {f"s{i}": values | {"shared": 1.0} for i, values in enumerate(drawn)}
    fewest = data.draw(st.integers(2, len(studies)))
    order = data.draw(st.permutations(list(studies)))
    joined = join({name: study(studies[name]) for name in order}, fewest)
    tested = sorted(name for name in [*"aAbBcd", "shared"] if sum(name in own for own in studies.values()) >= fewest)
    assert joined.table["rsid"].to_pylist() == tested
    for name, own in studies.items():
        np.testing.assert_array_equal(
            joined.table[f"neglog10p.{name}"].to_numpy(), [own.get(gene, np.nan) for gene in tested]
        )
        counts = joined.qc.set_index("study").loc[name]
        assert (counts.rows, counts.kept, counts.not_shared) == (
            len(own),
            len(own.keys() & tested),
            len(own.keys() - tested),
        )


@pytest.mark.parametrize(
    ("one", "other", "cause"), [("Ldlr", "LDLR", "letter case"), ("ENSG01.2", "ENSG01.3", "the version after the dot")]
)
def test_ids_that_nearly_match_do_not_and_the_user_is_told(one, other, cause):
    with pytest.raises(InputError, match=f"(?s)No id is shared.*a: 1 ids, such as {one}.*only in {cause}"):
        join({"a": study({one: 1}), "b": study({other: 1})}, 2)
    joined = join({"a": study({one: 1, "X": 1}), "b": study({other: 1, "X": 1})}, 2)
    assert joined.table["rsid"].to_pylist() == ["X"] and cause in joined.findings[0].message


def test_two_genes_of_one_study_may_differ_only_in_case():
    both = study({"dl": 1, "Dl": 2})
    assert join({"a": both, "b": both}, 2).findings == []


def test_a_reversed_comparison_and_a_short_table_are_noticed():
    genes = {f"G{i}": 6 for i in range(30)}
    few = dict(list(genes.items())[:12])
    joined = join({"a": study(genes, 5.0), "b": study(genes, -5.0), "c": study(few, 5.0)}, 2)
    found = [(finding.kind.name, finding.studies) for finding in joined.findings]
    assert found == [("poor_coverage", ("c",)), ("reversed_comparison", ("b",))]
    assert "(40%)" in joined.findings[0].message and joined.findings[1].kind.undermines == "direction"


def join_frames(*listed):
    return join_features([read_feature_study(study, [frame], "genes") for study, frame in listed], 2)


def test_one_table_serves_twice_only_with_other_rows_or_another_p():
    one, two = made_up_study(0), made_up_study(1)
    with pytest.raises(InputError, match="a and b are copies"):
        join_frames((Study("a"), one), (Study("b", inflation=1.1), one.copy()))
    both = pd.concat([one.assign(tissue="liver"), two.assign(tissue="lung")])
    joined = join_frames(*((Study(name, where={"tissue": name}), both) for name in ("liver", "lung")))
    assert (
        joined.qc[["rows", "kept", "other_test"]].to_numpy().tolist() == [[800, 400, 400]] * 2 and not joined.findings
    )
    np.testing.assert_allclose(joined.table["z.lung"], two.sort_values("gene").z)

    wide = pd.DataFrame({"gene": one.gene, "p_a": one.p, "p_max": np.maximum(one.p, two.p)})
    (finding,) = join_frames(*((Study(name, columns={"p": name}), wide) for name in ("p_a", "p_max"))).findings
    assert (finding.kind.name, finding.kind.undermines) == ("same_p_values", "p_values")


def test_effects_that_are_set_aside_are_on_record():
    opposed = made_up_study(0).assign(effect=lambda study: -study.effect)
    joined = join_frames((Study("a"), opposed), (Study("b"), made_up_study(1)))
    assert list(joined.record.effects_set_aside) == ["a"] and "opposite signs" in joined.record.effects_set_aside["a"]
    assert np.isnan(joined.table["z.a"].to_numpy()).all()


def test_two_tests_of_one_experiment_are_not_two_studies():
    one = made_up_study(0)
    wide = pd.DataFrame({"gene": one.gene, "p_a": one.p, "p_b": one.p**1.2})
    (finding,) = join_frames(*((Study(name, columns={"p": name}), wide) for name in ("p_a", "p_b"))).findings
    assert finding.kind.name == "same_p_values" and "rank correlation of 1.00" in finding.message


def test_four_real_studies_in_one_file_are_not_taken_for_one(data):
    path = data / "expression/dmd_pvalues.tsv.gz"
    names = pd.read_csv(path, sep="\t", nrows=1).columns[1:]
    joined = join_frames(*((Study(name, columns={"p": name}), path) for name in names))
    assert len(names) == 4 and "same_p_values" not in [finding.kind.name for finding in joined.findings]
