"""What reading a study, and joining the studies, found."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class StudyRecord:
    name: str
    sha256: list[str]  # of each of its files
    layout: str
    columns: dict[str, str]  # the column chosen for each role
    reference_strand: bool
    dropped: dict[str, int]  # rows, by reason
    examples: list[str]  # identifiers from the top of the file
    parts: list[str] = field(default_factory=list)  # its files, or the members of its archive
    effects_set_aside: str | None = None  # why, with the fix
    opposite_allele: str | None = None  # the `columns:` line that makes its other allele the effect allele
    file_build: str | None = None  # of the positions in its file; None where it cannot be told
    build: str | None = None  # of the positions that it now has: the same, unless they were lifted or are the panel's
    build_basis: str = ""  # how `file_build` was told
    lifted: bool = False
    has_panel_positions: bool = False
    other_rsid: int = 0  # rows that matched the panel by position and alleles, under another rsID
    build_checked: bool = False  # landmark variants, its own or the panel's, show `build`
    where: dict[str, str] = field(default_factory=dict)  # the values that its rows were chosen by


@dataclass(frozen=True)
class JoinRecord:
    m: int
    qc: list[dict[str, str | int]]
    build: str | None = None  # GRCh37, GRCh38, NCBI36 for any older one, or None where it cannot be told
    other_rsid: dict[str, int] = field(default_factory=dict)  # by study: rows matched under another rsID than theirs
    effects_set_aside: dict[str, str] = field(default_factory=dict)  # by study: why, with the fix
    lifted: dict[str, str] = field(default_factory=dict)  # by study: the build that it was lifted from
    notes: list[str] = field(default_factory=list)  # worth knowing, and no cause for alarm
    # The filters that were applied, by their key under `filters:`, each with the studies that it was applied to.
    filtered: dict[str, list[str]] = field(default_factory=dict)
    build_checked: bool = False  # landmark variants show `build`. Never so without positions, or in another species
