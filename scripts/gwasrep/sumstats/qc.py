"""The table that accounts for every row of every study: qc.tsv."""

from collections.abc import Mapping

REASONS = (
    "malformed", "no_identifier", "not_on_panel", "other_test", "allele_mismatch",
    "missing_p", "invalid_p", "duplicate", "ambiguous", "not_shared",
    "not_lifted", "low_maf", "low_info", "low_n", "excluded",
)  # fmt: skip
FILTERED = REASONS[REASONS.index("low_maf") :]


def qc_row(study: str, kept: int, dropped: Mapping[str, int]) -> dict[str, str | int]:
    counts = {reason: int(dropped.get(reason, 0)) for reason in REASONS}
    return {"study": study, "rows": kept + sum(dropped.values()), "kept": kept, **counts}
