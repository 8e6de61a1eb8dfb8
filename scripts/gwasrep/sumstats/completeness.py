"""Signs that a study is not whole: it lacks its weak results or some chromosomes, or many of its rows were dropped."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from gwasrep.findings import Finding, Kind
from gwasrep.records.studies import StudyRecord
from gwasrep.stats.types import Floats

ONLY_HITS = Kind("only_hits", "problem", "p_values", "only the significant results of {studies} were given")
MISSING_CHROMOSOMES = Kind("missing_chromosomes", "note")
POOR_COVERAGE = Kind("poor_coverage", "note")
MANY_DROPPED = Kind("many_rows_dropped", "note")

_FEWEST = 10  # rows to judge by
# For a column of qc.tsv: the share of a study's rows that may go without a word, what was wrong with them, and the fix.
# What the panel, the join or `where` leaves out is no loss, and malformed rows have their own finding.
_LOSSES = {
    "no_identifier": (0.2, "have no identifier and no position", "Check which columns name its variants."),
    "not_lifted": (0.1, "could not be lifted, where 1% is usual", "Check its `build`, and `chain`."),
    "missing_p": (0.2, "have no p-value", "Check that the right column was taken for p."),
    "invalid_p": (0.2, "have a p outside 0 to 1", "Check that the right column was taken for p."),
    "duplicate": (0.2, "are exact copies of others", "Check that no part of it is there twice."),
    "ambiguous": (0.2, "could not be tied to one variant each", "Check that it has one row for each variant."),
    "low_maf": (0.2, "fail `filters.maf`", ""),
    "low_info": (0.2, "fail `filters.info`", ""),
    "low_n": (0.2, "fail `filters.n`", ""),
    "excluded": (0.2, "are in `filters.exclude`", ""),
}


def only_hits(neglog10p: Floats, unit: str = "variants", remedy: str = "Use the full file.") -> Iterator[Finding]:
    """Half of a whole GWAS has p > ½; even the most polygenic has a good share."""
    weak = int((neglog10p < 1).sum())
    if len(neglog10p) >= _FEWEST and weak < 0.1 * len(neglog10p):
        yield ONLY_HITS(
            f"only {weak:,} of its {len(neglog10p):,} {unit} have p > 0.1, so it seems to hold only its significant "
            f"{unit}. The procedures need the whole distribution.",
            remedy,
        )


def missing_chromosomes(parts: Sequence[str], seen: Collection[str], expected: Sequence[str]) -> Iterator[Finding]:
    if len(parts) > 1 and seen and (missing := [name for name in expected if name not in seen]):
        yield MISSING_CHROMOSOMES(
            f"its {len(parts)} parts have no variant on chromosome{'s' * (len(missing) > 1)} {', '.join(missing)}.",
            "Check that no file is missing.",
        )


def many_dropped(dropped: Mapping[str, int], rows: int, which: str = "rows") -> Iterator[Finding]:
    """`dropped` counts, by column of qc.tsv, what was lost of `rows`."""
    for reason, (share, fault, remedy) in _LOSSES.items():
        if (lost := dropped.get(reason, 0)) >= _FEWEST and lost > share * rows:
            yield MANY_DROPPED(f"{lost:,} of its {rows:,} {which} {fault}, and were dropped ({reason}).", remedy)


def poor_coverage(coverage: Mapping[str, float], studies: Sequence[StudyRecord], species: str) -> Iterator[Finding]:
    builds_known = all(study.build or study.has_panel_positions for study in studies)
    lifting = " (its own `build:` has it lifted)" if species == "human" else ""
    build = "" if builds_known else f", and that it is on their genome build{lifting}"
    missing = " The key `missing` decides whether the variants that it lacks are tested." * (len(coverage) > 2)
    for name, share in coverage.items():
        if share < 0.5:
            yield POOR_COVERAGE(
                f"it covers under half ({share:.0%}) of the variants that the other studies share.",
                f"Check that its file is complete{build}.{missing}",
            ).about(name)
