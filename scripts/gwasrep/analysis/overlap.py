"""The stage after the join: subtract contained studies, measure overlap and inflation, and check the assumptions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pyarrow as pa

from gwasrep.analysis import assumptions, contained, estimates, inflation
from gwasrep.analysis.ld_scores import LdScores
from gwasrep.analysis.study_values import StudyValues
from gwasrep.analysis.symptoms import Symptoms, all_are_hits, is_wider_than_noise
from gwasrep.config.settings import Filters, GivenOverlap, Study
from gwasrep.findings import Finding
from gwasrep.records.lazy_table import LazyTable
from gwasrep.records.replication import OverlapRecord
from gwasrep.records.variants import JoinedTable


@dataclass(frozen=True)
class Measured:
    overlap: OverlapRecord
    remainders: pa.Table | None  # for `JoinedTable`, if any study has `contains`
    findings: list[Finding]


def measure(
    table: JoinedTable,
    studies: Sequence[Study],
    given: Sequence[GivenOverlap] = (),
    ld: LdScores | None = None,
    filters: Filters = Filters(),  # noqa: B008 (it is frozen)
    features: str = "variants",
) -> Measured:
    """`table` is as the join left it, with each study's `inflation:` and the `filters` applied."""
    symptoms = {study.name: Symptoms.of(StudyValues.of(table, study), table) for study in studies}
    all_hits = all_are_hits(table)
    estimated = estimates.estimate(table, studies, ld)
    overlap = replace(estimated, pairs=estimates.with_given(estimated.pairs, given))
    findings = list(assumptions.check_given(overlap.pairs, estimated.pairs, studies, features))

    remainders = None
    if wholes := [study for study in studies if study.contains]:
        remainders, subtractions = contained.subtract_parts(table, studies, overlap)
        findings += contained.check_subtractions(subtractions, overlap, features)
        table = replace(table, remainders=LazyTable(remainders))
        estimated = estimates.estimate(table, studies, ld)
        pairs = estimates.with_given(estimated.pairs, contained.given_for_remainders(given, subtractions, overlap))
        overlap = replace(estimated, pairs=pairs, subtractions=subtractions)
        for study in wholes:
            wide = is_wider_than_noise(StudyValues.of(table, study).neglog10p)
            symptoms[study.name] = replace(symptoms[study.name], wider_than_noise=wide)

    overlap = replace(overlap, corrected={study.name: study.inflation for study in studies if study.inflation})
    findings += assumptions.check_studies(symptoms, overlap.pairs, filters, features, all_hits)
    findings += () if all_hits else inflation.check(overlap, symptoms, features)
    findings += contained.suggest_contains(table, studies, overlap)
    findings += estimates.shortcomings(overlap, ld, features)
    return Measured(overlap, remainders, findings)
