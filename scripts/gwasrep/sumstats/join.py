"""Join the studies into one table of variants, with their effects aligned to one allele."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

import numpy as np
import pandas as pd
import pyarrow as pa

from gwasrep.config.settings import Filters
from gwasrep.errors import InputError
from gwasrep.findings import Finding
from gwasrep.records.studies import JoinRecord
from gwasrep.stats.types import Bools, Ints
from gwasrep.sumstats import aligning, completeness, copies, filters
from gwasrep.sumstats.builds import comparing
from gwasrep.sumstats.builds.checking import build_findings
from gwasrep.sumstats.mislabelled import mislabelled_alleles
from gwasrep.sumstats.qc import FILTERED, qc_row
from gwasrep.sumstats.study import StoredStudy
from gwasrep.sumstats.variants import consensus, identity, repeats
from gwasrep.sumstats.variants.keys import extremes, repeated
from gwasrep.sumstats.variants.table import Variants


@dataclass(frozen=True)
class Joined:
    table: pa.Table  # as `records.variants.JoinedTable` describes it
    record: JoinRecord
    findings: list[Finding]

    @property
    def qc(self) -> pd.DataFrame:
        return pd.DataFrame(self.record.qc)

    @property
    def variants(self) -> pd.DataFrame:
        return self.table.to_pandas()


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


def join_studies(
    studies: Sequence[StoredStudy],
    fewest: int,
    wanted: Filters | None = None,
    run_build: str | None = None,
    *,
    aligned: bool = False,
    species: str = "human",
) -> Joined:
    """The variants that at least `fewest` of the studies have, in order of position."""
    records, wanted = [study.record for study in studies], wanted or Filters()
    copies.refuse_copies(records)
    rows, slices, build, ignored = _on_one_build(studies, run_build, species)
    groups = identity.group(rows, slices)
    size = int(groups.variant.max(initial=0)) + 1
    members = [_settled(study, own, rows, groups) for study, own in zip(studies, slices, strict=True)]
    findings = [*ignored.values(), *completeness.poor_coverage(_coverage(members, size), records, species)]
    filtered = filters.applied(studies, wanted, bool(rows.has_site.any()))
    findings += filters.unapplied([record.name for record in records], wanted, filtered)
    findings += _filter(members, wanted, rows, groups.variant, size, species)

    counts = _counts(members, size)
    tested = counts >= fewest
    _drop_untested(members, rows, groups.variant, counts, tested)
    if not tested.any():
        raise InputError(_nothing_shared(members, fewest, species))

    # From here on, only the rows of tested variants are held.
    kept = np.concatenate([member.keep for member in members])
    rows, place = rows[kept], (np.cumsum(tested, dtype=np.int32) - 1).take(groups.variant[kept])
    del groups
    variants, parts, other_rsid = _described(members, rows, place, int(tested.sum()))
    del rows
    table, of_alleles = _aligned(parts, variants, aligned)

    checked = any(record.build_checked for record in records if record.name not in ignored)
    of_build = list(build_findings(build, checked)) if variants.has_site.any() and species == "human" else []
    record = JoinRecord(
        len(table), [qc_row(m.name, int(m.keep.sum()), m.dropped) for m in members], build, other_rsid,
        effects_set_aside={r.name: r.effects_set_aside for r in records if r.effects_set_aside},
        lifted={r.name: r.file_build for r in records if r.lifted and r.file_build},
        notes=[finding.message for finding in of_build], filtered=filtered, build_checked=checked,
    )  # fmt: skip
    return Joined(table, record, findings + of_alleles + of_build)


def _slices(lengths: Sequence[int]) -> list[slice]:
    return [slice(*ends) for ends in pairwise(accumulate(lengths, initial=0))]


def _on_one_build(
    studies: Sequence[StoredStudy], run_build: str | None, species: str
) -> tuple[Variants, list[slice], str | None, dict[str, Finding]]:
    """All the studies' rows, end to end, without the positions that are on another build than the rest."""
    parts = {study.record.name: study.variants() for study in studies}
    known = {study.record.name: study.record.build for study in studies}
    ignored: dict[str, Finding] = {}
    if any(study.record.has_panel_positions for study in studies):
        build = comparing.of_panel(known, run_build)
    else:
        checked = {study.record.name for study in studies if study.record.build_checked}
        build, ignored = comparing.reconcile(parts, known, checked, run_build, species)
    parts |= {name: parts[name].unplaced() for name in ignored}
    slices = _slices([len(part) for part in parts.values()])
    rows = Variants.concat(list(parts.values()))
    del parts
    pa.default_memory_pool().release_unused()  # Arrow would keep it, and numpy could not use it
    return rows, slices, build, ignored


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


def _filter(
    members: Sequence[_Member], wanted: Filters, rows: Variants, variant: Ints, size: int, species: str
) -> Iterator[Finding]:
    """Drop the rows that fail a filter, and say so where they are many."""
    excluded = None
    if wanted.exclude:
        site, has_site = consensus.site_of(rows, variant, size)
        excluded = has_site & filters.within(site, wanted.exclude, species)
    for member in members:
        for reason, failing in filters.failing(member.stored, wanted):
            member.drop(failing, reason)
        if excluded is not None:
            member.drop(excluded[member.variant], "excluded")
        lost = {reason: member.dropped[reason] for reason in FILTERED}
        yield from (f.about(member.name) for f in completeness.many_dropped(lost, len(member.keep), "usable rows"))


def _drop_untested(members: Sequence[_Member], rows: Variants, variant: Ints, counts: Ints, tested: Bools) -> None:
    """It is an allele mismatch where as many studies or more have the row's rsID with other alleles."""
    rs, greatest = extremes(variant[rows.has_rsid], rows.identifier[rows.has_rsid], len(counts))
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


def _described(
    members: Sequence[_Member], rows: Variants, place: Ints, size: int
) -> tuple[Variants, list[aligning.TestedRows], dict[str, int]]:
    """The tested variants in order; each study's rows of them; and how many of those had another rsID."""
    slices = _slices([int(member.keep.sum()) for member in members])
    on_reference = [member.stored.record.reference_strand for member in members]
    variants = consensus.describe(rows, place, size, list(zip(slices, on_reference, strict=True)))
    renamed = rows.has_rsid & (rows.identifier != variants.identifier.take(place))
    order = consensus.order_of(variants)
    place = np.argsort(order, kind="stable").astype(np.int32).take(place)
    parts, other_rsid = [], {}
    for member, own in zip(members, slices, strict=True):
        parts.append(aligning.TestedRows(member.stored, member.keep, rows.alleles[own], place[own], size))
        other_rsid[member.name] = member.stored.record.other_rsid + int(renamed[own].sum())
    return variants[order], parts, other_rsid


def _aligned(parts: Sequence[aligning.TestedRows], variants: Variants, aligned: bool) -> tuple[pa.Table, list[Finding]]:
    """The joined table. With `aligned`, studies of which none names an effect allele keep their own signs."""
    findings: list[Finding] = []
    if aligned and not any(own.names_effect_allele for own in parts):
        signs = {own.name: np.ones(len(variants), dtype=np.int8) for own in parts}
        variants = replace(variants, alleles=variants.alleles.map(lambda pair: pair._replace(has_effect=False)))
    else:
        signs, findings = aligning.signs_by_alleles(parts, variants)
    values = {own.name: dict(aligning.aligned_columns(own, signs.pop(own.name))) for own in parts}
    z, eaf = ({name: own[wanted] for name, own in values.items() if wanted in own} for wanted in ("z", "eaf"))
    findings += mislabelled_alleles(z, eaf, [own.study.record for own in parts])
    columns = {f"{statistic}.{name}": column for name, own in values.items() for statistic, column in own.items()}
    table = pd.concat([variants.frame(), pd.DataFrame(columns, copy=False)], axis=1)
    return pa.Table.from_pandas(table, preserve_index=False, nthreads=1), findings


def _nothing_shared(members: Sequence[_Member], fewest: int, species: str) -> str:
    lines = []
    for member in members:
        record, usable = member.stored.record, len(member.keep)
        rows = usable + sum(record.dropped.values())
        filtered = "".join(f"; {member.dropped[why]:,} {why}" for why in FILTERED if member.dropped[why])
        lines.append(
            f"  {member.name}: {usable:,} usable of {rows:,} rows, such as {', '.join(record.examples)}{filtered}"
        )
    lifting = ": a study with its own `build:` (GRCh37 or GRCh38) is lifted" if species == "human" else ""
    return "\n".join(
        [
            f"No variant is shared by {'all the' if fewest == len(members) else fewest} studies.",
            *lines,
            f"Check that they name variants in the same way and on one genome build{lifting}. A panel with both rsIDs "
            "and positions can tie the two together, and `missing: keep` tests variants that some studies lack.",
        ]
    )
