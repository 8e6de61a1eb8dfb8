"""The list of variants to restrict the studies to."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

import numpy as np
import pyarrow.parquet as pq

from gwasrep.errors import InputError
from gwasrep.findings import Finding, Kind
from gwasrep.sumstats.builds import telling
from gwasrep.sumstats.columns import layouts, variant_columns
from gwasrep.sumstats.columns.header import Header
from gwasrep.sumstats.study import write_quickly
from gwasrep.sumstats.variants import identifiers, identity
from gwasrep.sumstats.variants.keys import extremes, numbered
from gwasrep.sumstats.variants.table import Variants
from gwasrep.text.table import Table
from gwasrep.words import counted

PANEL_ROWS_UNUSABLE = Kind("panel_rows_unusable", "note")


@dataclass(frozen=True)
class Panel:
    variants: Variants  # each is listed once
    told: telling.ToldBuild
    findings: tuple[Finding, ...] = ()  # of reading its file; they are not saved

    def __len__(self) -> int:
        return len(self.variants)

    def save(self, path: Path) -> None:
        table = self.variants.to_table()
        metadata = table.schema.metadata | {b"build": json.dumps(asdict(self.told))}
        write_quickly(table.replace_schema_metadata(metadata), path)

    @classmethod
    def load(cls, path: Path) -> Self:
        table = pq.ParquetFile(path).read(use_threads=False)
        return cls(Variants.from_table(table), telling.ToldBuild(**json.loads(table.schema.metadata[b"build"])))


def read_panel(path: Path, run_build: str | None = None, species: str = "human") -> Panel:
    with Table(path, layouts.recognise) as table:
        layout = layouts.panel_layout(table)
        digit_coded = variant_columns.digit_coded(Header(table), layout.roles)
        cells = table.read(list(layout.roles.values()))
    cells |= {i: variant_columns.as_bases(cells[i]) for i in digit_coded}
    by_role = {role: cells[i] for role, i in layout.roles.items()}
    rows = identifiers.parse(by_role, layout.ref_alt, species)
    named = rows.has_identifier | rows.has_site
    if not named.any():
        raise InputError(f"{path}: no row of the panel has an identifier or a position.")
    faults = []
    if not named.all():
        faults.append(f"the panel has {counted(int((~named).sum()), 'row')} with no identifier and no position.")
    if layout.has_positions and 2 * rows.has_site.sum() < len(rows):
        unplaced = cells[layout.roles["pos"]][int(rows.has_site.argmin())]
        faults.append(f"most rows of the panel have no usable position, such as {unplaced.as_py()!r}.")

    columns = {role: table.names[i] for role, i in layout.roles.items()} if table.has_header else {}
    told = telling.ToldBuild()
    if species == "human":
        identifiers.require_human(rows, by_role, path)
        clues = telling.BuildClues(telling.said_by_file(columns, table.preamble))
        clues.see(rows)
        told = clues.told()
    if run_build and told.build not in (None, run_build):
        change = f"set `build: {told.build}`, or " if told.build in telling.BUILDS else ""
        raise InputError(
            f"{path}: the panel is on {told}, and the run is on {run_build}. A panel is not lifted: "
            f"{change}use a panel on {run_build}, such as `panel: reference:hapmap3`."
        )
    findings = (*table.findings, *(PANEL_ROWS_UNUSABLE(f"{path}: {fault}") for fault in faults))
    return Panel(_distinct(rows if named.all() else rows[named]), told, findings)


def _distinct(rows: Variants) -> Variants:
    """List each variant once, by its fullest row. An rsID that is listed at two positions gets neither."""
    keep = ~identity.may_repeat(rows)
    if not len(suspects := np.flatnonzero(~keep)):
        return rows
    some = rows[suspects]
    name, _ = numbered(some.identifier, some.form.codes)
    placed = some.has_site & some.has_rsid
    least, greatest = extremes(name[placed], some.site[placed], len(some))
    disputed = np.zeros(len(rows), dtype=bool)
    disputed[suspects] = (least < greatest)[name] & some.has_rsid
    rows = rows.unplaced(disputed)

    some = rows[suspects]
    groups = identity.group(some, [slice(None)])
    ranked = np.lexsort((some.identifier, ~some.has_rsid, -groups.evidence))
    chosen = ranked[np.unique(groups.variant[ranked], return_index=True)[1]]
    keep[suspects[chosen]] = ~groups.ambiguous[chosen]
    return rows[keep]
