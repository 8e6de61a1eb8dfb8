"""The conditional FDR of a run: what to remove from each conditional study, and what then does not hold.

The limits come from the simulations of tests/benchmarks/cfdr_overlap.py. None of these findings bears on the verdict,
which is about replication.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from gwasrep.config.settings import Cfdr
from gwasrep.errors import InputError
from gwasrep.findings import Finding, Kind
from gwasrep.records.replication import NOTABLE_CORRELATION, CfdrRecord, OverlapRecord, Pair
from gwasrep.records.variants import JoinedTable
from gwasrep.stats.cfdr import condition, residual_p
from gwasrep.words import listed_briefly

CFDR_OVERLAP = Kind("cfdr_overlap", "unchecked")
CFDR_SEVERAL = Kind("cfdr_several_conditional", "unchecked")
CFDR_LEFT_OUT = Kind("cfdr_left_out", "note")

# An error of e in ρ leaves a correlation of about e/√(1 − ρ²) between z_p and the residual.
LARGEST_RELATIVE_SE = 0.1
_LARGEST_CORRELATION = 0.99  # beyond it, the residual is mostly rounding error
_STANDARD_ERRORS = 3


@dataclass(frozen=True)
class Conditional:
    v_values: pd.DataFrame
    discoveries: pd.DataFrame
    record: CfdrRecord
    findings: list[Finding]


def rank(joined: JoinedTable, overlap: OverlapRecord, settings: Cfdr) -> Conditional:
    """Rank the principal study's variants with help from each conditional study in turn."""
    from scipy.stats import false_discovery_control  # slow to import, and few runs ask for cFDR

    names = [settings.principal, *settings.conditional]
    table = joined.frame(["rsid", "chrom", "pos", *(f"neglog10p.{name}" for name in names)])
    p = joined.p_values(names)
    usable = ~np.isnan(p).any(axis=1) & table["chrom"].notna().to_numpy()
    if table.loc[usable, "chrom"].nunique() < 2:
        raise InputError(
            "cfdr: it leaves out one chromosome at a time, so it needs variants on two or more. "
            "Use a panel with positions, or remove the `cfdr` block."
        )
    removed, findings = correlations_to_remove(settings.principal, settings.conditional, overlap.pairs)
    if lost := int((~usable).sum()):
        findings.append(
            CFDR_LEFT_OUT(f"{lost:,} variants have no cFDR, as they lack a chromosome or one of its studies.")
        )
    table, p = table[usable], p[usable]
    z, blocks = joined.matrix("z", names)[usable], pd.factorize(table["chrom"])[0]

    v = p[:, 0]
    for i, name in enumerate(settings.conditional, 1):  # the v-values from one study are the p-values for the next
        q = residual_p(p[:, 0], p[:, i], z[:, [0, i]], removed[name])
        if unknown := np.isnan(q).sum():
            message = (
                f"it is no evidence to cFDR for {unknown:,} of {len(q):,} variants, as removing its overlap with "
                f"{settings.principal} needs the direction of the effect in both."
            )
            findings.append(CFDR_LEFT_OUT(message).about(name))
        v = condition(v, q, blocks, settings.adjusted)
    table = table.assign(v=v, adjusted=false_discovery_control(v))
    found = table[table["adjusted"] <= settings.alpha].sort_values("v", kind="stable")
    alone = int((false_discovery_control(p[:, 0]) <= settings.alpha).sum())
    record = CfdrRecord(len(table), len(found), alone, [name for name in removed if removed[name]])
    return Conditional(table, found, record, findings)


def correlations_to_remove(
    principal: str, conditional: Sequence[str], pairs: Sequence[Pair]
) -> tuple[dict[str, float], list[Finding]]:
    """For each conditional study, its correlation with the principal one, or 0 where that is not known well enough.

    Only the principal study is removed. Removing one conditional study from another would carry its real effects over.
    """
    by_names = {frozenset(pair.studies): pair for pair in pairs}
    removed, findings = {}, []
    for name in conditional:
        pair = by_names[frozenset((principal, name))]
        findings.append(why_not := _why_not_removable(pair))
        removed[name] = 0.0 if why_not or pair.estimator == "small_z" else pair.correlation
    for a, b in combinations(conditional, 2):
        pair, scale = by_names[frozenset((a, b))], np.sqrt((1 - removed[a] ** 2) * (1 - removed[b] ** 2))
        left = abs(pair.correlation - removed[a] * removed[b])
        if not pair.known or left > max(NOTABLE_CORRELATION * scale, _STANDARD_ERRORS * pair.se):
            findings.append(_overlap(pair, "Two conditional studies' shared noise stays. Condition on one of them."))
    if len(conditional) > 1:
        findings.append(
            CFDR_SEVERAL(
                "With several conditional studies, cFDR holds its level only if they do not share real effects at "
                f"variants where {principal} has none.",
                f"If {listed_briefly(conditional)} are related traits, condition on one of them.",
                conditional,
            )
        )
    return removed, [finding for finding in findings if finding]


def _why_not_removable(pair: Pair) -> Finding | None:
    if not pair.known:
        return _overlap(pair, "Give it under `overlap`.")
    if pair.estimator == "small_z":
        notable = abs(pair.correlation) > max(NOTABLE_CORRELATION, _STANDARD_ERRORS * pair.se)
        return (
            _overlap(pair, "To remove shared noise, set `ld_scores` or give it under `overlap`.") if notable else None
        )
    if abs(pair.correlation) > _LARGEST_CORRELATION:
        return _overlap(pair, "They are nearly one study. Condition on another.")
    if pair.se > (limit := LARGEST_RELATIVE_SE * np.sqrt(1 - pair.correlation**2)):
        return CFDR_OVERLAP(
            f"cFDR needs independent studies, and {pair.names} may overlap (correlation {pair.correlation:z.2f}). "
            f"Removing their shared noise needs a standard error under {limit:.3f}, and it is {pair.se:.3f}.",
            "Give a more exact value under `overlap`.",
            pair.studies,
        )
    return None


def _overlap(pair: Pair, remedy: str) -> Finding:
    seen = f"but {pair.names} overlap (correlation {pair.correlation:z.2f})"
    seen = seen if pair.known else f"and the overlap of {pair.names} is unknown"
    return CFDR_OVERLAP(f"cFDR needs independent studies, {seen}: its FDR may not hold.", remedy, pair.studies)
