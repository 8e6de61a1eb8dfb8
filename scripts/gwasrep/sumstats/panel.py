"""The list of variants to restrict the studies to."""

import logging
from pathlib import Path

import numpy as np
import pandas as pd

from gwasrep.errors import InputError
from gwasrep.sumstats import alleles, identifiers, layouts
from gwasrep.sumstats.matching import identity
from gwasrep.text.table import Table

log = logging.getLogger(__name__)


def read_panel(path: Path) -> pd.DataFrame:
    """One row for each variant, with the columns of `identifiers.COLUMNS`."""
    with Table(path, layouts.recognise) as table:
        layout = layouts.panel_layout(table)
        cells = table.read(list(layout.roles.values()))
    panel = identifiers.variants({role: cells[i] for role, i in layout.roles.items()})[identifiers.COLUMNS]
    named = (panel["key"] != 0) | (panel["site"] > 0)
    if not named.any():
        raise InputError(f"{path}: no row of the panel has an identifier or a position.")
    if not named.all():
        log.warning("%s: %d rows of the panel have no identifier and no position.", path, (~named).sum())
    if layout.has_positions and 2 * (panel["site"] > 0).sum() < len(panel):
        unplaced = cells[layout.roles["pos"]][int((panel["site"] == 0).argmax())]
        log.warning("%s: most rows of the panel have no usable position, such as %r.", path, unplaced.as_py())
    return _merged(panel[named].reset_index(drop=True))


def _merged(panel: pd.DataFrame) -> pd.DataFrame:
    """List each variant once. What its rows disagree on becomes unknown."""
    variant = identity(panel)
    if pd.Index(variant).is_unique:
        return panel
    facts = pd.DataFrame({"site": panel["site"], "alleles": alleles.pair_key(identifiers.pair(panel))})
    disputed = facts.groupby(variant).transform("nunique") > 1
    panel.loc[disputed["site"], ["chrom", "site"]] = [np.nan, 0]
    panel.loc[disputed["alleles"], ["allele1", "allele2", "a1", "a2"]] = [np.nan, np.nan, 0, 0]
    return panel[~pd.Index(variant).duplicated()].reset_index(drop=True)
