"""Tell genome builds from each other: whether two sets of variants have their positions on the same one."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import numpy as np

from gwasrep.errors import InputError
from gwasrep.findings import Finding
from gwasrep.sumstats.builds import telling
from gwasrep.sumstats.builds.checking import OTHER_BUILD
from gwasrep.sumstats.variants.identity import Catalogue, Matches
from gwasrep.sumstats.variants.keys import among, extremes
from gwasrep.sumstats.variants.table import POSITION_BITS, Variants

_SAMPLE = 5000  # variants that are enough to compare
_STEPS = (1, 11, 101, 1009)  # primes, so that round positions are sampled like any others
# Without rsIDs: two studies on one build share many positions, and on two builds only what chance gives.
_MOST_SHARED, _CHANCE_SHARED, _FEWEST_COMPARED = 0.5, 0.03, 200


def by_rsid(rows: Variants, known: Variants, matches: Matches) -> bool | None:
    """Whether most rows lie where their matches do. None unless some rsID is placed on both sides."""
    row = np.flatnonzero(matches.found & rows.has_site)
    row = row[known.has_site[matches.entry[row]]]
    entry = matches.entry[row]
    if not (rows.has_rsid[row] & (rows.identifier[row] == known.identifier[entry])).any():
        return None
    return bool((rows.site[row] == known.site[entry]).mean() > 0.5)


def same_build(one: Variants, other: Variants) -> bool | None:
    """None where the two have too little in common to tell."""
    step = max(step for step in _STEPS if step == 1 or step * _SAMPLE <= min(len(one), len(other)))
    one, other = (_sampled(variants, step) for variants in (one, other))
    if (named := by_rsid(one, other, Catalogue(other).find(one))) is not None:
        return named
    ours, theirs = (np.unique(rows.site[rows.pos % step == 0]) for rows in (one, other))
    shared = int(among(ours, theirs).sum())
    compared = min(_count_within(ours, theirs), _count_within(theirs, ours))
    if shared > max(_MOST_SHARED * compared, 2):
        return True
    if _has_rsids(one) and _has_rsids(other):
        return None  # they share no rsID either, so they simply hold other variants
    return False if compared >= _FEWEST_COMPARED and shared < _CHANCE_SHARED * compared else None


def _sampled(rows: Variants, step: int) -> Variants:
    """Chosen by position or by rsID, so that two studies' samples hold the same variants."""
    return rows[rows.has_site & ((rows.pos % step == 0) | (rows.has_rsid & (rows.identifier % step == 0)))]


def _count_within(sites: np.ndarray, others: np.ndarray) -> int:
    """How many sites lie between the first and the last of the others on their chromosome."""
    names, chrom = np.unique(np.append(sites, others) >> POSITION_BITS, return_inverse=True)
    first, last = extremes(chrom[len(sites) :], others, len(names))
    return int(((first[chrom[: len(sites)]] <= sites) & (sites <= last[chrom[: len(sites)]])).sum())


@dataclass
class Cluster:
    """Studies whose positions agree with those of the first."""

    names: list[str]
    build: str | None = None
    differs_from: set[str] = field(default_factory=set)  # the first studies of other clusters


def clusters(studies: Mapping[str, Variants], known: Mapping[str, str | None]) -> list[Cluster]:
    """The studies that have positions, in an order that their contents alone decide."""

    def informative_first(name: str) -> tuple[int, int, int]:
        rows = studies[name]
        counts = (np.count_nonzero(rows.has_rsid & rows.has_site), np.count_nonzero(rows.has_site))
        return -int(counts[0]), -int(counts[1]), int(rows.pos.sum(where=rows.has_site, dtype=np.int64))

    found: list[Cluster] = []
    for name in sorted((name for name, rows in studies.items() if rows.has_site.any()), key=informative_first):
        differing = []
        for cluster in found:
            if same := same_build(studies[name], studies[cluster.names[0]]):
                cluster.names.append(name)
                break
            if same is False:
                differing.append(cluster)
        else:
            found.append(Cluster([name], differs_from={cluster.names[0] for cluster in differing}))
            for cluster in differing:
                cluster.differs_from.add(name)
    for cluster in found:
        cluster.build = telling.commonest([known[name] for name in cluster.names])
    return found


def reconcile(
    studies: Mapping[str, Variants],
    known: Mapping[str, str | None],
    checked: Collection[str],
    run_build: str | None,
    species: str,
) -> tuple[str | None, dict[str, Finding]]:
    """The build of the positions to use, and a finding for each study whose own positions must be ignored.

    Such a study is matched by rsID. If it cannot be, the mix is refused. Landmarks showed the builds of the
    `checked` studies.
    """
    if not (found := clusters(studies, known)):
        return run_build, {}
    on_build = Counter(cluster.build for cluster in found for _ in cluster.names)

    def standing(cluster: Cluster) -> tuple[bool, bool, int, bool, bool]:
        size = on_build[cluster.build] if cluster.build else len(cluster.names)
        allowed = cluster.build in ((run_build, None) if run_build else (*telling.BUILDS, None))
        is_checked = any(name in checked for name in cluster.names)
        return allowed, bool(run_build and cluster.build), size, cluster.build == telling.DEFAULT, is_checked

    main = max(found, key=standing)
    fitting = [cluster for cluster in found if main.names[0] not in cluster.differs_from]
    build = run_build or main.build or telling.commonest([cluster.build for cluster in fitting])

    def is_odd(cluster: Cluster) -> bool:
        if cluster.build and cluster.build != build:
            return True
        # A study that is said to be on the build may just share few positions. The same rsIDs at other positions,
        # though, show another build whatever is said.
        excused = cluster.build and not all(_has_rsids(studies[c.names[0]]) for c in (cluster, main))
        return cluster not in fitting and not excused

    odd = list(filter(is_odd, found))
    in_use = [name for cluster in found if cluster not in odd for name in cluster.names]

    findings = {}
    for cluster in odd:
        for name in cluster.names:
            theirs = f"those of {in_use[0]}" if in_use else "the run"
            cause = f"its positions are on another genome build than {theirs}"
            cause += f": {cluster.build}, not {build}" if cluster.build not in (None, build) else ""
            if not _has_rsids(studies[name]) or not any(_has_rsids(studies[other]) for other in in_use):
                unmatched = ", and it cannot be matched by rsID" if in_use else ""
                raise InputError(f"{name}: {cause}{unmatched}. {telling.how_to_lift(cluster.build, build, species)}")
            matched = "Its variants were matched by rsID, and its own positions were not used."
            findings[name] = OTHER_BUILD(f"{cause}. {matched}").about(name)
    return build, findings


def of_panel(known: Mapping[str, str | None], run_build: str | None) -> str | None:
    """The build where all positions are the panel's. A study whose positions agreed with them can show it."""
    told = telling.commonest(list(known.values()))
    if run_build and told not in (None, run_build):
        name = next(name for name, build in known.items() if build == told)
        raise InputError(
            f"The panel's positions are those of {name}, which is on {told}, and the run is on {run_build}. "
            f"Use a panel on {run_build}, or change `build`."
        )
    return run_build or told


def _has_rsids(rows: Variants) -> bool:
    return bool(2 * np.count_nonzero(rows.has_rsid) > len(rows))
