"""Choose among a study's several rows for one variant."""

from collections import Counter

import numpy as np
import pandas as pd

from gwasrep.stats.types import Bools, Floats, Ints
from gwasrep.sumstats.variants import alleles, identity
from gwasrep.sumstats.variants.keys import repeated
from gwasrep.sumstats.variants.table import Variants


def settle_within_study(rows: Variants, values: pd.DataFrame, dropped: Counter[str]) -> Bools:
    """The rows to keep, so that each is a different variant."""
    keep = ~identity.may_repeat(rows)
    if len(suspects := np.flatnonzero(~keep)):
        groups = identity.group(rows[suspects], [slice(None)])
        dropped["ambiguous"] += int(groups.ambiguous.sum())
        clear = suspects[~groups.ambiguous]
        variant, evidence = groups.variant[~groups.ambiguous], groups.evidence[~groups.ambiguous]
        keep[clear] = settle(rows[clear], values.iloc[clear], variant, evidence, dropped)
    return keep


def settle(rows: Variants, values: pd.DataFrame, variant: Ints, evidence: Ints, dropped: Counter[str]) -> Bools:
    """The rows to keep where several have one `variant`. The others are counted in `dropped`.

    Exact copies count once. A row with both alleles beats one without, and then one with more `evidence` of being
    that variant. If rows that differ are left, all go: choosing among them by p would break error control.
    """
    keep = ~repeated(variant)
    if not len(repeats := np.flatnonzero(~keep)):
        return keep
    rows = rows[repeats]
    facts = pd.DataFrame(
        {
            "variant": variant[repeats],
            "form": rows.form.codes,
            "site": rows.site,
            "neglog10p": values["neglog10p"].to_numpy()[repeats],
            "z": values["z"].to_numpy()[repeats] * _signs(rows),
            "pair": rows.form.array(lambda form: form.is_pair, bool),
            "evidence": evidence[repeats],
            "unnamed": ~rows.has_rsid,
            "identifier": rows.identifier,
            "spelling": rows.alleles.ranks(),
            "text": rows.text.to_pandas().array,
        },
        index=repeats,
    )
    # Of exact copies, the one that stays is the best named, and not the one that happens to come first.
    ascending = {"pair": False, "evidence": False, "unnamed": True, "identifier": True, "spelling": True, "text": True}
    facts = facts.sort_values(list(ascending), ascending=list(ascending.values()))
    distinct = facts.drop_duplicates(["variant", "form", "site", "neglog10p", "z"])
    standing = distinct[["pair", "evidence"]]
    best = distinct[(standing == standing.groupby(distinct["variant"]).transform("first")).all(axis=1)]
    winners = best.index[~best["variant"].duplicated(keep=False)]
    keep[winners] = True
    dropped.update(duplicate=len(facts) - len(distinct), ambiguous=len(distinct) - len(winners))
    return keep


def _signs(rows: Variants) -> Floats:
    """Turns each z to one allele of its variant. Within a file, A/T and C/G variants are on one strand."""

    def sign(given: alleles.Alleles) -> float:
        target = alleles.stated([given._replace(ref=None)], [])
        return (alleles.sign(given, target) or np.nan) if given.has_effect else 1

    return rows.alleles.array(sign, float)
