"""What a run must say of the genome build of its positions. Only landmark variants check one."""

from collections.abc import Iterator

from gwasrep.findings import Finding, Kind
from gwasrep.sumstats.builds.telling import OLDER

BUILD_NOT_CHECKED = Kind("build_not_checked", "unchecked")
OLDER_BUILD = Kind("older_build", "note")
OTHER_BUILD = Kind("matched_across_builds", "note")


def build_findings(build: str | None, checked: bool) -> Iterator[Finding]:
    if build == OLDER:
        yield OLDER_BUILD(f"The positions are on an older genome build than GRCh37, such as {OLDER}.")
    if not checked:
        taken = f"were taken to be on {build}" if build else "their build could not be told"
        yield BUILD_NOT_CHECKED(
            f"The genome build was not checked: the positions include too few landmark variants, and {taken}. "
            "If they are on another build than the genes, the gene names are wrong.",
            "Add `panel: reference:hapmap3`, which keeps the variants that it lists and gives them its own positions.",
        )
