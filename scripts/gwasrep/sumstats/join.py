"""Join the studies into one table of variants, with their effects aligned to one allele."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np
import pandas as pd
import pyarrow as pa

from gwasrep.config.settings import Filters
from gwasrep.errors import InputError
from gwasrep.stats.normal import abs_z_from_neglog10p, neglog10p_from_z
from gwasrep.stats.types import Bools, Floats, Ints
from gwasrep.sumstats import checks, filters
from gwasrep.sumstats.builds import comparing
from gwasrep.sumstats.study import StoredStudy
from gwasrep.sumstats.variants import alleles, consensus, identity, repeats
from gwasrep.sumstats.variants.keys import repeated, spread
from gwasrep.sumstats.variants.table import Variants

REASONS = (
    "malformed", "no_identifier", "not_on_panel", "other_test", "allele_mismatch",
    "missing_p", "invalid_p", "duplicate", "ambiguous", "not_shared",
    "not_lifted", "low_maf", "low_info", "low_n", "excluded",
)  # fmt: skip
_FILTERED = REASONS[REASONS.index("low_maf") :]
_FREQUENCIES_COMPARED = 20_000


@dataclass(frozen=True)
class Joined:
    # rsid, chrom, pos, effect_allele and other_allele; then each study's neglog10p, z, beta, se and, if it has it, n
    variants: pd.DataFrame
    qc: pd.DataFrame
    build: str | None
    coverage: dict[str, float]  # of the variants that all the other studies share
    other_rsid: dict[str, int]  # the rows that are tested under another rsID than their own
    warnings: list[str]


@dataclass
class _Member:
    """A study during the join. Its arrays have an entry for each of its stored rows."""

    stored: StoredStudy
    rows: slice  # among the rows of all the studies
    variant: Ints
    keep: Bools
    dropped: Counter[str]

    @property
    def name(self) -> str:
        return self.stored.record.name

    def drop(self, gone: Bools, reason: str) -> None:
        self.dropped[reason] += int(np.count_nonzero(self.keep & gone))
        self.keep &= ~gone


def join(
    studies: Sequence[StoredStudy], fewest: int, wanted: Filters | None = None, run_build: str | None = None
) -> Joined:
    """The variants that at least `fewest` of the studies have, in order of position."""
    wanted = wanted or Filters()
    rows, slices, build, warnings = _on_one_build(studies, run_build)
    groups = identity.group(rows, slices)
    size = int(groups.variant.max(initial=0)) + 1
    members = [_settled(study, own, rows, groups) for study, own in zip(studies, slices, strict=True)]
    coverage = _coverage(members, size)
    warnings += _filter(members, wanted, rows, groups.variant, size)

    counts = _counts(members, size)
    tested = counts >= fewest
    _drop_untested(members, rows, groups.variant, counts, tested)
    if not tested.any():
        raise InputError(_nothing_shared(members, fewest))

    # From here on, only the rows of tested variants are held.
    place = (np.cumsum(tested, dtype=np.int32) - 1).take(groups.variant)
    kept = np.concatenate([member.keep for member in members])
    rows, place = rows[kept], place[kept]
    del groups
    slices = _slices([int(member.keep.sum()) for member in members])
    strands = [study.record.reference_strand for study in studies]
    variants = consensus.describe(rows, place, int(tested.sum()), list(zip(slices, strands, strict=True)))
    order = consensus.order_of(variants)
    variants, place = variants[order], np.argsort(order, kind="stable").astype(np.int32).take(place)

    columns: dict[str, Floats] = {}
    frequencies, other_rsid = {}, {}
    for member, own in zip(members, slices, strict=True):
        aligned = _aligned(member, rows[own], place[own], variants)
        frequencies[member.name] = aligned.pop("eaf")[:: len(variants) // _FREQUENCIES_COMPARED + 1].copy()
        columns |= {f"{kind}.{member.name}": column for kind, column in aligned.items()}
        renamed = rows.has_rsid[own] & (rows.identifier[own] != variants.identifier[place[own]])
        other_rsid[member.name] = member.stored.record.other_rsid + int(renamed.sum())
    del rows
    table = pd.concat([variants.frame(), pd.DataFrame(columns, copy=False)], axis=1)

    records = [study.record for study in studies]
    warnings += checks.poor_coverage(coverage, records)
    warnings += checks.mislabelled_alleles({r.name: columns[f"z.{r.name}"] for r in records}, frequencies, records)
    return Joined(table, _qc(members), build, coverage, other_rsid, warnings)


def _slices(lengths: Sequence[int]) -> list[slice]:
    return [slice(*ends) for ends in pairwise(accumulate(lengths, initial=0))]


def _on_one_build(
    studies: Sequence[StoredStudy], run_build: str | None
) -> tuple[Variants, list[slice], str | None, list[str]]:
    """All the studies' rows, end to end, without the positions that are on another build than the rest."""
    parts = {study.record.name: study.variants() for study in studies}
    known = {study.record.name: study.record.build for study in studies}
    ignored: dict[str, str] = {}
    if any(study.record.has_panel_positions for study in studies):
        build = comparing.of_panel(known, run_build)
    else:
        build, ignored = comparing.reconcile(parts, known, run_build)
    parts |= {name: parts[name].unplaced() for name in ignored}
    slices = _slices([len(part) for part in parts.values()])
    rows = Variants.concat(list(parts.values()))
    del parts
    pa.default_memory_pool().release_unused()  # Arrow would keep it, and numpy could not use it
    return rows, slices, build, list(ignored.values())


def _settled(study: StoredStudy, own: slice, rows: Variants, groups: identity.Groups) -> _Member:
    """The study with one row for each variant: the other studies can show that two of its rows are the same."""
    variant = groups.variant[own]
    member = _Member(study, own, variant, np.ones(len(variant), dtype=bool), Counter(study.record.dropped))
    member.drop(~(rows.has_site[own] | rows.has_rsid[own] | rows.has_name[own]), "not_shared")
    member.drop(groups.ambiguous[own], "ambiguous")
    if len(again := np.flatnonzero(repeated(variant, member.keep))):
        values = pd.DataFrame({name: study.values(name)[again] for name in ("neglog10p", "z")})
        evidence = groups.evidence[own][again]
        member.keep[again] = repeats.settle(rows[own][again], values, variant[again], evidence, member.dropped)
    return member


def _counts(members: Sequence[_Member], size: int) -> Ints:
    counts = np.zeros(size, dtype=np.int16)
    for member in members:
        counts[member.variant[member.keep]] += 1
    return counts


def _coverage(members: Sequence[_Member], size: int) -> dict[str, float]:
    counts = _counts(members, size)
    in_all, in_all_but_one = int((counts == len(members)).sum()), counts == len(members) - 1
    lacks = {m.name: int(in_all_but_one.sum()) - int(in_all_but_one[m.variant[m.keep]].sum()) for m in members}
    return {name: in_all / (in_all + lacked) if in_all + lacked else 1.0 for name, lacked in lacks.items()}


def _filter(members: Sequence[_Member], wanted: Filters, rows: Variants, variant: Ints, size: int) -> list[str]:
    """Drop the rows that fail a filter. Returns a warning for each filter that could not be applied."""
    warnings: list[str] = []
    for member in members:
        warnings += filters.unapplied(member.stored, wanted)
        for reason, failing in filters.failing(member.stored, wanted):
            member.drop(failing, reason)
    if wanted.exclude:
        site, has_site = consensus.site_of(rows, variant, size)
        excluded = has_site & filters.within(site, wanted.exclude)
        for member in members:
            member.drop(excluded[member.variant], "excluded")
        if not has_site.any():
            warnings.append("`filters.exclude` was not applied, as no study has positions. A panel can give them.")
    return warnings


def _drop_untested(members: Sequence[_Member], rows: Variants, variant: Ints, counts: Ints, tested: Bools) -> None:
    """It is an allele mismatch where as many studies or more have the row's rsID with other alleles."""
    rs, greatest = spread(variant[rows.has_rsid], rows.identifier[rows.has_rsid], len(counts))
    contested = repeated(rs, rs <= greatest)
    del greatest
    rivals = np.flatnonzero(contested[variant])
    for member in members:
        untested = ~tested[member.variant]
        if len(own := np.flatnonzero(member.keep & untested & contested[member.variant])):
            lacked = rivals[~np.isin(variant[rivals], member.variant[contested[member.variant]])]
            mismatched = identity.Catalogue(rows[lacked]).find(rows[member.rows][own]).other_alleles
            most = pd.Series(counts[variant[lacked]]).groupby(rs[variant[lacked]]).max()
            outvoted = most.reindex(rs[member.variant[own]]).to_numpy() >= counts[member.variant[own]]
            gone = np.zeros(len(untested), dtype=bool)
            gone[own] = mismatched & outvoted
            member.drop(gone, "allele_mismatch")
        member.drop(untested, "not_shared")


def _aligned(member: _Member, rows: Variants, place: Ints, variants: Variants) -> dict[str, Floats]:
    """The study's statistics, with an entry for each tested variant and for its stated effect allele."""
    study = member.stored
    on_reference = study.record.reference_strand
    sign = rows.alleles.beside(variants.alleles[place]).array(lambda pair: alleles.sign(*pair, on_reference), float)
    kinds = ["neglog10p", "z", "beta", "se", "eaf", *["n"] * study.has("n")]
    aligned = {}
    for kind in kinds:
        values = study.values(kind)[member.keep]
        if kind in ("z", "beta"):
            values = values * sign + 0.0  # adding 0 turns −0 into 0
        elif kind == "se":
            values = values * np.abs(sign)
        elif kind == "eaf":
            values = 0.5 + (values - 0.5) * sign
        if study.inflation not in (None, 1) and kind in ("neglog10p", "z"):
            values = _deflated(values, kind, study.inflation)
        aligned[kind] = np.full(len(variants), np.nan)
        aligned[kind][place] = values
    return aligned


def _deflated(values: Floats, kind: str, inflation: float) -> Floats:
    """With z² divided by `inflation`. The z behind p is used for p, as the effects may be from another test."""
    scale = np.sqrt(inflation)
    return values / scale if kind == "z" else neglog10p_from_z(abs_z_from_neglog10p(values) / scale)


def _qc(members: Sequence[_Member]) -> pd.DataFrame:
    return pd.DataFrame(
        {"study": m.name, "rows": len(m.keep) + sum(m.stored.record.dropped.values()), "kept": int(m.keep.sum())}
        | {reason: m.dropped[reason] for reason in REASONS}
        for m in members
    )


def _nothing_shared(members: Sequence[_Member], fewest: int) -> str:
    lines = []
    for member in members:
        record, usable = member.stored.record, len(member.keep)
        rows = usable + sum(record.dropped.values())
        filtered = "".join(f"; {member.dropped[why]:,} {why}" for why in _FILTERED if member.dropped[why])
        lines.append(
            f"  {member.name}: {usable:,} usable of {rows:,} rows, such as {', '.join(record.examples)}{filtered}"
        )
    return "\n".join(
        [
            f"No variant is shared by {'all the' if fewest == len(members) else fewest} studies.",
            *lines,
            "Check that they name variants in the same way and on one genome build: a study with its own `build:` "
            "(GRCh37 or GRCh38) is lifted. A panel with both rsIDs and positions can tie the two together, and "
            "`missing: keep` tests variants that some studies lack.",
        ]
    )
