"""Match a study's rows to the panel, once it is known whether their positions can be trusted."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gwasrep.errors import InputError
from gwasrep.stats.types import Ints
from gwasrep.sumstats.builds import comparing, telling
from gwasrep.sumstats.study import Rows
from gwasrep.sumstats.variants import repeats
from gwasrep.sumstats.variants.identity import Catalogue, Matches
from gwasrep.sumstats.variants.table import POSITION_BITS, Variants
from gwasrep.text.cells import as_numpy

# On another build, a study's positions hit the panel's about as often as chance has it, often with other alleles.
_LITTLE_OF_PANEL = 0.1
_OVER_CHANCE, _LEAST_CHANCE, _MOST_CHANCE = 3, 0.002, 0.02
_FEWEST_HITS, _FITTING_HITS = 40, 0.7


def prefer_listed_rsid(rows: Variants, panel: Catalogue) -> Variants:
    """Of 'rs1;rs2', take the one that the panel lists."""
    if rows.text.null_count == len(rows):
        return rows
    compound = np.flatnonzero(rows.has_rsid & as_numpy(rows.text.is_valid()))
    several = compound[as_numpy(pc.match_substring_regex(rows.text.take(compound), r"(?i)rs\d.*rs\d"))]
    names = zip(several.tolist(), rows.text.take(several).to_pylist(), strict=True)
    pairs = [(row, int(number)) for row, name in names for number in re.findall(r"(?i)rs(\d{1,18})", name)]
    if not pairs:
        return rows
    row, number = np.array(pairs).T
    on_panel = panel.lists(number)
    row, first = np.unique(row[on_panel], return_index=True)
    identifier = rows.identifier.copy()
    identifier[row] = number[on_panel][first]
    return replace(rows, identifier=identifier)


@dataclass(frozen=True)
class WholeStudy:
    """What is known of a study as a whole, beyond its rows that may be on the panel."""

    label: str
    rows: int
    has_rsids: bool
    build: str | None
    species: str


def match(rows: Variants, study: WholeStudy, panel: Catalogue, panel_build: str | None) -> tuple[Matches, bool]:
    """The matches, and whether the study is on another build than the panel, so that only its rsIDs were used."""
    entries = panel.variants
    matches = panel.find(rows)
    same = comparing.by_rsid(rows, entries, matches)
    if same is None and not (study.has_rsids and entries.has_rsid.any()):
        if not (rows.has_identifier & matches.found & ~(rows.has_site & entries.has_site[matches.entry])).any():
            _require_same_build(rows, matches, study, entries, panel_build)
    elif same is False or (same is None and study.build and panel_build not in (None, study.build)):
        return panel.find(rows.unplaced()), bool(entries.has_site.any())
    return matches, False


def _require_same_build(
    rows: Variants, matches: Matches, study: WholeStudy, panel: Variants, panel_build: str | None
) -> None:
    sites = panel.site[panel.has_site]
    if not len(sites):
        raise InputError(
            f"{study.label}: the study has no rsIDs and the panel has no positions, so they cannot be matched. "
            "Use a panel with chromosome and position columns."
        )
    fitting = len(np.unique(matches.entry[matches.found]))
    hit = len(np.unique(rows.site[matches.found | matches.other_alleles]))
    known = study.build and panel_build
    if known and study.build != panel_build and (fitting < _FEWEST_HITS or _like_chance(fitting, hit, study, sites)):
        raise InputError(
            f"{study.label}: the study is on another genome build than the panel ({study.build}, not {panel_build}), "
            f"and cannot be matched by rsID. {telling.how_to_lift(study.build, panel_build)}"
        )
    if not known and _like_chance(fitting, hit, study, sites):
        raise InputError(
            f"{study.label}: the study cannot be matched by rsID, and its positions do not fit the panel's: only "
            f"{fitting:,} of {study.rows:,} rows match by position and alleles. It is probably on another genome "
            f"build. {telling.how_to_lift(study.build, panel_build, study.species)}"
        )


def _like_chance(fitting: int, hit: int, study: WholeStudy, sites: Ints) -> bool:
    starts = np.flatnonzero(np.diff((ordered := np.sort(sites)) >> POSITION_BITS, prepend=0))
    spanned = (ordered[np.append(starts[1:], len(sites)) - 1] - ordered[starts] + 1).sum()
    chance = np.clip(_OVER_CHANCE * len(sites) / spanned, _LEAST_CHANCE, _MOST_CHANCE)
    few = fitting < _LITTLE_OF_PANEL * len(sites) and fitting < study.rows * chance
    return bool(few or (hit >= _FEWEST_HITS and fitting < _FITTING_HITS * hit))


def restrict(rows: Rows, matches: Matches, panel: Variants) -> int:
    """Keep one row for each entry of the panel. Returns how many of them had another rsID than the panel's."""
    rows.dropped.update(
        allele_mismatch=int(matches.other_alleles.sum()),
        ambiguous=int(matches.ambiguous.sum()),
        not_on_panel=int((~matches.found & ~matches.other_alleles & ~matches.ambiguous).sum()),
    )
    rows.values = rows.values.assign(entry=matches.entry, evidence=matches.evidence)
    rows.keep(matches.found)
    rows.drop_unusable()
    entry, evidence = (rows.values[name].to_numpy() for name in ("entry", "evidence"))
    rows.keep(repeats.settle(rows.variants, rows.values, entry, evidence, rows.dropped))
    own, entries = rows.variants, panel[rows.values["entry"].to_numpy()]
    rows.variants = _named_as_on_panel(own, entries)
    return int((own.has_rsid & entries.has_rsid & (own.identifier != entries.identifier)).sum())


def _named_as_on_panel(rows: Variants, entries: Variants) -> Variants:
    """The rows under the rsIDs and positions of their entries in the panel, where it has them."""
    theirs = entries.has_rsid | ~rows.has_rsid
    placed = np.flatnonzero(entries.has_site)
    return replace(
        rows.placed(placed, entries[placed]),
        identifier=np.where(theirs, entries.identifier, rows.identifier),
        has_rsid=entries.has_rsid | rows.has_rsid,
        has_name=theirs & entries.has_name,
        text=pc.if_else(pa.array(theirs), entries.text, rows.text),
    )
