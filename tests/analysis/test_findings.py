"""Every kind of finding, and what it does to the verdict."""

import pkgutil
from dataclasses import replace
from importlib import import_module

import pytest

import gwasrep
from gwasrep.analysis.verdict import judge
from gwasrep.config import settings
from gwasrep.findings import Kind, merged
from gwasrep.records.replication import CalibrationRecord, OverlapRecord, ReplicateRecord
from tests.support.files import REPO

MODULES = [item.name for item in pkgutil.walk_packages(gwasrep.__path__, "gwasrep.") if "__main__" not in item.name]
KINDS = {value for name in MODULES for value in vars(import_module(name)).values() if isinstance(value, Kind)}
METHODS = ("crossweight", "adafilter", "simes", "bonferroni")

# The first letters of the grades of METHODS, with `direction: any` and then with `same`.
GRADES = {
    "uuuu uuuu": "only_hits rounded_p halved_p p_on_wrong_scale same_p_values given_part_too_low "
    "whole_not_fixed_effect one_sided_p",
    "cccc uuuu": "mislabelled_effect_allele reversed_comparison",
    "uuuh uuuh": "given_overlap_too_low",
    "cccc cccc": "high_intercept high_lambda nearly_one_study parts_overlap subtraction_unchecked undeclared_part",
    "ccch ccch": "adjusted_p given_overlap_differs varying_n",
    "hhhh cccc": "named_effects_misfit negative_overlap z_never_negative",
    "hcch hcch": "unknown_overlap",
    "chhh chhh": "no_windows",
    "hchh hchh": "few_tested",
    "hhhh hhhh": """
        background_too_large_for_enrichr build_not_checked cells_not_numbers cfdr_left_out cfdr_overlap
        cfdr_several_conditional chromosome_without_genes column_not_used copied_rows cut_down dates_in_library
        discoveries_without_locus earlier_warning effect_column_left_out effect_rescaled effects_from_other_columns
        effects_set_aside failed_fits filter_not_applied frequency_over_one gene_file_build_unknown
        gene_file_on_other_build gene_list_too_long genes_named_by_ids ids_nearly_match invalid_p ld_scores_repeated
        ld_scores_unmatched ld_scores_unused left_out_of_pooling low_intercept malformed_rows many_rows_dropped
        matched_across_builds mislabelled_frequency missing_chromosomes names_are_dates no_discoveries
        no_effect_allele no_gene_in_library no_genes not_in_vep_output not_pooled_unknown_overlap not_utf8 older_build
        other_p_than_expected overlap_from_small_z p_from_named_z p_rescaled panel_rows_unusable part_is_prose
        part_without_rows pathways_by_locus_not_tested poor_coverage rare_variants repeated_ids rough_overlap
        several_tests_per_feature several_tests_per_variant several_vcf_traits sign_from_other_column strand_unknown
        subtracted term_repeated two_files_fit units_differ unknown_direction unknown_term vep_output_on_other_build
        zero_p
    """,
}
EXPECTED = {name: grades for grades, names in GRADES.items() for name in names.split()}
MADE_BY_THE_VERDICT = ("over_level", "level_unconfirmed")  # each is about its own lists: see test_verdict.py


def test_each_kind_has_one_name_and_is_listed_here():
    assert sorted(kind.name for kind in KINDS) == sorted([*EXPECTED, *MADE_BY_THE_VERDICT])
    assert all(kind.undermines for kind in KINDS if kind.severity == "problem")


def test_what_each_kind_does_to_the_verdict():
    counts = {method: {2: 30} for method in METHODS}
    records = OverlapRecord(["a", "b"], []), ReplicateRecord({2: 5000}, {}, {}, counts, [], counts, {}, False)
    found = {}
    for kind in (kind for kind in KINDS if kind.name in EXPECTED):
        finding, grades = kind("Seen.", "Do this.", ["a"]), []
        for direction in ("any", "same"):
            testing = settings.Testing((2,), METHODS, direction=direction)
            judged = judge([finding], testing, "variants", *records, CalibrationRecord("", []), None)
            assert judged.findings == [finding]
            assert all(bool(any(item.reasons)) == (item.grade != "holds") for item in judged.verdicts), kind
            grades.append("".join(item.grade[0] for item in judged.verdicts))
        found[kind.name] = " ".join(grades)
    assert found == EXPECTED


def test_the_manual_lists_every_kind_that_lowers_a_grade():
    manual = (REPO / "docs/verdict.md").read_text(encoding="utf-8")
    assert [kind.name for kind in KINDS if kind.undermines and f"`{kind.name}`" not in manual] == []


NOTE, PROBLEM = Kind("a_note", "note"), Kind("a_problem", "problem", "p_values", "{studies} is bad")


def test_findings_of_one_kind_are_said_once_and_the_gravest_come_first():
    findings = [NOTE("no N.", "Name it.").about(name) for name in "abc"]
    findings += [PROBLEM("3 rows.", "Add `x: 3`.").about("a"), PROBLEM("4 rows.", "Add `x: 4`.").about("b")]
    problem, note = merged(findings + findings)
    assert (str(note), note.studies) == ("a, b and c: no N. Name it.", ("a", "b", "c"))
    assert (problem.message, problem.remedy) == ("a: 3 rows. b: 4 rows.", "a: Add `x: 3`. b: Add `x: 4`.")


@pytest.mark.parametrize(("rs", "together"), [([(2,), (3,)], (2, 3)), ([(2,), ()], ())])
def test_a_merged_finding_applies_wherever_any_did(rs, together):
    assert merged(replace(PROBLEM(f"At {r}."), r=r) for r in rs)[0].r == together
