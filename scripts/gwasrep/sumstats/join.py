"""Join the studies into one table of variants, with z-scores aligned to one allele."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gwasrep.errors import InputError
from gwasrep.stats.types import Floats, Ints
from gwasrep.sumstats import alleles, identifiers
from gwasrep.sumstats.matching import Reference, settle_repeats
from gwasrep.sumstats.reader import Study

REASONS = (
    "malformed", "no_identifier", "not_on_panel", "other_test", "allele_mismatch",
    "missing_p", "invalid_p", "duplicate", "ambiguous", "not_shared",
)  # fmt: skip


@dataclass
class _Placed:
    """What is kept of a study once its rows have their place among the joined variants."""

    index: Ints
    neglog10p: Floats
    z: Floats
    effect: Ints  # the effect allele's code, or 0
    reference_strand: bool
    rows: int
    dropped: Counter[str]
    examples: list[str]


@dataclass
class Joined:
    variants: pd.DataFrame  # rsid, chrom, pos, effect_allele, other_allele, neglog10p.<study>…, z.<study>…
    qc: pd.DataFrame
    coverage: dict[str, float]  # of the variants that all the other studies share
    warnings: list[str]


class Join:
    """Takes the studies one at a time, so that only one is in memory whole.

    The first study to give a variant's rsID, position or alleles sets them. So add first the studies
    that have both rsIDs and positions: they tie together the studies that have only one of the two.
    """

    def __init__(self, names: list[str], fewest: int) -> None:
        """Variants in at least `fewest` of the studies are tested. `names` gives the order of the output."""
        self._names, self._fewest = names, fewest
        self._variants: pd.DataFrame | None = None
        self._studies: dict[str, _Placed] = {}
        self._warnings: list[str] = []

    def add(self, name: str, study: Study) -> None:
        rows, dropped = study.variants, Counter(study.dropped)
        index: Ints
        if self._variants is None:
            self._variants, index = rows[identifiers.COLUMNS], np.arange(len(rows))
        else:
            rows, index = self._place(name, rows, self._variants, dropped)
        effect = np.where(rows["oriented"], rows["a1"], 0)
        self._studies[name] = _Placed(
            index, rows["neglog10p"].to_numpy(copy=True), rows["z"].to_numpy(np.float32), effect,
            study.reference_strand, study.rows, dropped, study.examples,
        )  # fmt: skip

    def _place(
        self, name: str, rows: pd.DataFrame, known: pd.DataFrame, dropped: Counter[str]
    ) -> tuple[pd.DataFrame, Ints]:
        reference = Reference(known)
        index, by_site, conflict = matches = reference.match(rows)
        if reference.same_build(rows, matches) is False:
            self._warnings.append(
                f"{name}: its positions are on another genome build than those of {next(iter(self._studies))}, "
                "which are the ones in use. Its variants were matched by rsID."
            )
            rows = rows.assign(site=0, chrom=rows["chrom"].where(rows["site"] < 0))
            index[by_site], conflict[by_site] = -1, False
        del reference
        index[conflict & by_site] = -1  # other alleles at one position are another variant
        fits = ~conflict | by_site
        dropped["allele_mismatch"] += int((~fits).sum())
        fresh = index < 0
        # Too few studies are left for a new variant to be tested, or to be shared by all but one.
        if len(self._names) - len(self._studies) < min(self._fewest, len(self._names) - 1):
            dropped["not_shared"] += int(fresh.sum())
            fits &= ~fresh
            fresh[:] = False
        index[fresh] = len(known) + np.arange(fresh.sum())
        known = pd.concat([known, rows.loc[fresh, identifiers.COLUMNS]], ignore_index=True)

        if not fits.all():
            rows, index = rows[fits], index[fits]
        keep, repeats = settle_repeats(rows, index)
        dropped.update(repeats)
        if not keep.all():
            rows, index = rows[keep], index[keep]
        self._variants = _completed(known, rows, index)
        return rows, index

    def finish(self) -> Joined:
        """The variants to test, in order of position."""
        names, fewest = self._names, self._fewest
        assert self._variants is not None
        studies = {name: self._studies[name] for name in names}
        counts = np.zeros(len(self._variants), dtype=np.int16)
        for study in studies.values():
            counts[study.index] += 1
        tested = np.flatnonzero(counts >= fewest)
        if not len(tested):
            raise InputError(_nothing_shared(studies, fewest))
        site, key = (self._variants[column].to_numpy()[tested] for column in ("site", "key"))
        tested = tested[np.lexsort((alleles.pair_key(identifiers.pair(self._variants, tested)), key, site))]
        known = self._variants.take(tested).reset_index(drop=True)
        place = np.full(len(counts), -1)
        place[tested] = np.arange(len(tested))

        table = known[["rsid", "chrom"]].assign(
            pos=identifiers.position(known["site"]), effect_allele=known["allele1"], other_allele=known["allele2"]
        )
        qc, coverage = [], {}
        in_all, in_all_but_one = (int((counts == len(names) - gap).sum()) for gap in (0, 1))
        for name, study in studies.items():
            kept = place[study.index] >= 0
            rows = place[study.index[kept]]
            sign = alleles.orientation(study.effect[kept], identifiers.pair(known, rows), study.reference_strand)
            for kind, values in (("neglog10p", study.neglog10p[kept]), ("z", study.z[kept] * sign)):
                column = np.full(len(known), np.nan, dtype=values.dtype)
                column[rows] = values
                table[f"{kind}.{name}"] = column
            dropped = study.dropped + Counter(not_shared=int((~kept).sum()))
            qc.append({"study": name, "rows": study.rows, "kept": len(rows)} | {why: dropped[why] for why in REASONS})
            lacks = in_all_but_one - int((counts[study.index] == len(names) - 1).sum())
            coverage[name] = in_all / (in_all + lacks) if in_all + lacks else 1.0
        return Joined(table, pd.DataFrame(qc), coverage, self._warnings)


def _completed(known: pd.DataFrame, rows: pd.DataFrame, index: Ints) -> pd.DataFrame:
    """Fill in, from a study's rows, what is not yet known of the variants that they matched."""

    def knowledge(frame: pd.DataFrame) -> dict[tuple[str, ...], np.ndarray]:
        a1, a2 = identifiers.pair(frame)
        return {
            ("rsid", "key"): frame["key"].to_numpy() > 0,
            ("chrom", "site"): frame["site"].to_numpy() > 0,
            ("allele1", "allele2", "a1", "a2"): (a1 > 0).astype(np.int8) + (a2 > 0),
        }

    offered = knowledge(rows)
    for columns, have in knowledge(known).items():
        if len(better := np.flatnonzero(offered[columns] > have[index])):
            source = np.arange(len(known))
            source[index[better]] = len(known) + np.arange(len(better))
            for column in columns:
                known[column] = pd.concat([known[column], rows[column].iloc[better]]).take(source).array
    return known


def _nothing_shared(studies: Mapping[str, _Placed], fewest: int) -> str:
    lines = []
    for name, study in studies.items():
        usable = len(study.index) + study.dropped["not_shared"]
        lines.append(f"  {name}: {usable:,} usable of {study.rows:,} rows, such as {', '.join(study.examples)}")
    return "\n".join(
        [
            f"No variant is shared by {'all the' if fewest == len(studies) else fewest} studies.",
            *lines,
            "Check that they name variants in the same way and on one genome build. A panel with both rsIDs and "
            "positions can tie the two together, and `missing: keep` tests variants that some studies lack.",
        ]
    )
