"""Decide which column plays which role, from `layouts.yaml` and the user's own choices."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from gwasrep.errors import InputError, suggest
from gwasrep.sumstats.columns import quality_columns, statistic_columns, variant_columns
from gwasrep.sumstats.columns.header import KNOWN_LAYOUTS, NAMES, SYNONYMS, Header, KnownLayout, Roles
from gwasrep.sumstats.columns.p_values import P_ROLES
from gwasrep.sumstats.variants.identifiers import LOCUS
from gwasrep.text import headers
from gwasrep.text.dialect import MOST_TITLE_LINES, Recogniser, fold
from gwasrep.text.table import Table

__all__ = ["P_ROLES", "SYNONYMS", "USER_ROLES", "Layout", "panel_layout", "recognise"]

USER_ROLES = ("id", *SYNONYMS)  # for variants, id is another word for rsid

recognise = headers.recogniser(
    [
        *(entry for entries in SYNONYMS.values() for entry in entries),
        *NAMES["helpers"]["test"],
        *(entry for pair in [NAMES["reference_pair"], *NAMES["pairs"]] for entry in pair),
        *(entry for known in KNOWN_LAYOUTS for entry in known.when),
    ]
)


@dataclass(frozen=True)
class Layout:
    """Column numbers by role.

    Besides the keys of `columns:` and the helpers in layouts.yaml, the roles are `locus` (a chr:pos identifier
    beside an rsID), `first` and `second` (a pair of alleles), and `frequency` with its `frequency_allele`.
    A number past the table's last column is that of a column unpacked from another, such as a VCF's ES.
    """

    name: str
    roles: Roles
    reference_strand: bool = False
    ref_alt: bool = False  # `first` is the reference allele, and `second` the alternative
    is_vcf: bool = False

    @property
    def has_positions(self) -> bool:
        return {"chrom", "pos"} <= self.roles.keys()


def study_recogniser(chosen: Mapping[str, str]) -> Recogniser:
    """The names that the user gave help to find a study's header."""
    for role in chosen:
        if role not in USER_ROLES:
            raise InputError(f"columns: unknown key {role!r}. {suggest(role, USER_ROLES)}")
    own = {fold(name) for name in chosen.values()}
    return lambda names: recognise(names) + len(own.intersection(map(fold, names)))


def require_header(table: Table) -> None:
    """A first row of data can pass for a header, as when an allele is called B, but no header holds a variant."""
    has_fraction = any(re.fullmatch(r"[-+]?\d*[.,]\d+(e[-+]?\d+)?|\de-\d+", name.lower()) for name in table.names)
    has_variant = any(re.match(rf"rs\d{{3}}|{LOCUS}", name) for name in table.names)
    has_number = has_fraction or any(map(str.isdigit, table.names))
    if (has_variant and has_fraction) or (not table.has_header and (has_number or has_variant)):
        raise InputError(
            f"{table.path}: the file has no header: it starts with {' '.join(table.names)[:80]!r}. Add a line that "
            f"names the columns, such as SNP A1 A2 BETA SE P, with at most {MOST_TITLE_LINES} lines above it."
        )


def study_layout(header: Header, known: KnownLayout, named: Roles) -> Layout:
    """The roles as the columns' names have them. `named` holds those that the user gave."""
    entries, roles = known.entries, dict(named)
    if len(shared := [i for i in named.values() if list(named.values()).count(i) > 1]):
        both = [role for role, i in named.items() if i == shared[0]]
        raise InputError(f"{header.path}: {header.names[shared[0]]} is named as both {' and '.join(both)}. Keep one.")
    if not roles.keys() & set(P_ROLES):
        roles |= statistic_columns.p_columns(header, entries, named)
    roles |= statistic_columns.effect_columns(header, known, roles)
    roles |= variant_columns.locate(header, entries, roles)
    taken = [i for role, i in roles.items() if role not in variant_columns.ALLELE_ROLES]
    leaders = statistic_columns.SIGNED_ROLES if roles.keys() & set(statistic_columns.SIGNED_ROLES) else P_ROLES
    leader = next((header.names[roles[role]] for role in leaders if role in roles), "")
    usual, ref_alt = variant_columns.usual_alleles(header, entries, taken, statistic_columns.qualifier(leader, leaders))
    roles |= variant_columns.chosen_alleles(usual, named, ref_alt)
    roles |= quality_columns.find(header, entries, roles, usual)
    layout = Layout(known.name, roles, ref_alt or known.reference_strand, ref_alt, known.vcf)

    fix = "Name it in the study's config: `columns: {rsid: NAME}`, or chrom and pos."
    _require_variant(header, layout, f"{fix} If its rows are genes, set `features: genes`.")
    has_effect = roles.keys() & {"beta", "odds_ratio"} and roles.keys() & {"se", "ci_lower"}
    if not (roles.keys() & {*P_ROLES, "z"} or has_effect):
        raise InputError(
            f"{header.path}: no p-value column, nor z, nor beta and se, among {header.first_names()}. "
            "Name it in the study's config: `columns: {p: NAME}`."
        )
    return layout


def panel_layout(table: Table) -> Layout:
    """A panel names its variants as a study does, or is a PLINK .bim or a bare list without a header."""
    header = Header(table)
    roles: Roles = {}
    ref_alt = False
    if table.has_header:
        roles = variant_columns.locate(header, SYNONYMS, {})
        usual, ref_alt = variant_columns.usual_alleles(header, SYNONYMS, list(roles.values()))
        roles |= variant_columns.chosen_alleles(usual, {}, ref_alt)
    elif len(table.names) == 6 and table.names[3].isdigit():
        roles = {"chrom": 0, "rsid": 1, "pos": 3, "first": 4, "second": 5}
    elif len(table.names) == 1 or re.fullmatch(r"(?i)rs\d+", table.names[0]):
        roles = {"rsid": 0}
    layout = Layout("panel", roles, ref_alt, ref_alt)
    _require_variant(header, layout, "A panel needs a column named rsid, or columns named chrom and pos.")
    return layout


def _require_variant(header: Header, layout: Layout, fix: str) -> None:
    if "rsid" not in layout.roles and not layout.has_positions:
        raise InputError(f"{header.path}: no column names the variant among {header.first_names()}. {fix}")
