"""What a table of loci says of each lead: its effect in each study, and the pooled one."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from gwasrep.annotate.discoveries import without_false_digits
from gwasrep.annotate.units import Yardstick
from gwasrep.findings import Finding, Kind
from gwasrep.records.replication import OverlapRecord, listed_pairs
from gwasrep.records.variants import JoinedTable
from gwasrep.stats.pooling import has_effect, pool
from gwasrep.stats.types import Bools, Ints
from gwasrep.words import listed_briefly

UNITS_DIFFER = Kind("units_differ", "note")
NOT_POOLED = Kind("not_pooled_unknown_overlap", "note")
LEFT_OUT_OF_POOL = Kind("left_out_of_pooling", "note")

POOLED = ["pooled_beta", "pooled_se", "heterogeneity_p", "i2"]
_BY_STUDY = ("neglog10p", "beta", "se", "eaf", "n")


def study_columns(studies: list[str], kinds: tuple[str, ...] = _BY_STUDY) -> list[str]:
    return [f"{kind}.{study}" for kind in kinds for study in studies]


def describe_leads(
    rows: Ints, variants: JoinedTable, overlap: OverlapRecord, inflation: Mapping[str, float]
) -> tuple[pd.DataFrame, list[Finding]]:
    """The alleles, `directions`, the columns of `POOLED` and each study's own, indexed by `rows`, which ascend.

    A study's `inflation` widens its standard errors in the pooling, as it shrank its z in the tests.
    """
    studies = variants.studies
    yardstick = Yardstick.of(variants) if len(rows) else None
    joined = variants.rows(np.unique(np.concatenate([rows, *(yardstick[1:] if yardstick else ())])))
    numbers = without_false_digits(joined.reindex(columns=study_columns(studies, (*_BY_STUDY, "z"))))
    factors = {name: factor for name in studies if yardstick and (factor := yardstick.factor(numbers, name))}

    leads = numbers.loc[rows]
    z, beta, se = (leads[study_columns(studies, (kind,))].to_numpy() for kind in ("z", "beta", "se"))
    order = [overlap.studies.index(study) for study in studies]
    widened = se * np.sqrt([inflation.get(study, 1.0) for study in studies])
    *values, used = pool(beta, widened, overlap.correlation[np.ix_(order, order)])
    pooled = pd.DataFrame(dict(zip(POOLED, values, strict=True)), rows)
    given = has_effect(beta, se)
    mixed_units = given[:, np.isin(studies, list(factors))].any(axis=1)
    pooled.loc[mixed_units] = np.nan

    effect = np.where(np.isnan(beta), z, beta)
    signs = np.select([effect > 0, effect < 0], ["+", "-"], "?")
    directions = pd.Series(["".join(row) for row in signs.tolist()], rows, "str", name="directions")
    alleles = joined.loc[rows, ["effect_allele", "other_allele"]]
    findings = _check_pooled(given[~mixed_units], used[~mixed_units], studies, overlap)
    if yardstick and mixed_units.any():
        findings.append(_units_differ(factors, yardstick.study))
    return pd.concat([alleles, directions, pooled, leads[study_columns(studies)]], axis=1), findings


def _units_differ(factors: Mapping[str, float], yardstick: str) -> Finding:
    sizes = listed_briefly(f"{float(f'{factor:.2g}'):g} times in {study}" for study, factor in factors.items())
    return UNITS_DIFFER(
        f"The studies' effects seem to be in different units: beside those of {yardstick}, they are about {sizes}. "
        "So the loci have no pooled effect or heterogeneity. The tests do not depend on units.",
        "To pool them, put every study's beta and se on one scale.",
        factors,
    )


def _check_pooled(given: Bools, used: Bools, studies: list[str], overlap: OverlapRecord) -> list[Finding]:
    """`given` and `used` say which studies have each lead's effect, and which were pooled."""
    findings = []
    pooled = used.any(axis=1)
    blocked = dict(zip(studies, given[~pooled].T, strict=True))
    if pairs := [
        pair for pair in overlap.pairs if not pair.known and any(blocked[pair.study_a] & blocked[pair.study_b])
    ]:
        message = (
            f"The overlap of {listed_pairs(pairs)} is unknown, so a lead with an effect in both has no pooled one."
        )
        names = (name for pair in pairs for name in (pair.study_a, pair.study_b))
        findings.append(NOT_POOLED(message, "If you know the correlation, give it under `overlap:`.", names))
    if left_out := [studies[i] for i in np.flatnonzero((given & ~used)[pooled].any(axis=0))]:
        message = (
            f"The pooled effects leave out {listed_briefly(left_out)}, whose noise is nearly all shared with more "
            "precise studies."
        )
        findings.append(LEFT_OUT_OF_POOL(message, studies=left_out))
    return findings
