"""The numbers behind the page's forest and regional plots, packed to fit the size that the page has left."""

import base64
from collections.abc import Sequence
from typing import TypedDict

import numpy as np

from gwasrep.report.top_hits import Effects, Region
from gwasrep.stats.types import Floats, Ints

# plots.js unpacks with the same numbers.
_X_STEPS = 65_535  # a position is one of this many steps across its region
_Y_STEPS = 254  # a −log10 p is one of this many steps up its study's axis
_MISSING = 255
_BYTES_FOR_PLACE = 3  # of each variant: two for its position, and one that says whether it replicates
_FEWEST_VARIANTS = 20  # in a region, however little room there is


class PackedEffects(TypedDict):
    title: str
    axis: str
    middle: list[float | None]  # of each study's bar, and then of any pooled effect
    reach: list[float | None]
    printed: list[tuple[str, str]]


class PackedRegion(TypedDict):
    chrom: str
    start: int
    end: int
    tested: int  # variants in the region, of which `points` may hold fewer
    tops: list[float]
    points: str  # base64; a record for each variant, the lead first: its place, then a byte for each study
    genes: list[tuple[str, int, int]]  # name, and start and end in steps across the region
    genesLeftOut: int


def packed_effects(effects: Effects, studies: Sequence[str]) -> PackedEffects:
    middle, reach = ([float(f"{x:.5g}") if np.isfinite(x) else None for x in own] for own in effects.intervals())
    printed = [(effect, p) for _, effect, p in effects.described(studies)]
    return {"title": effects.title, "axis": effects.axis, "middle": middle, "reach": reach, "printed": printed}


def packed_region(region: Region, most_variants: int) -> PackedRegion:
    rows, tops = _chosen(region, most_variants), region.tops
    x = _across(region, region.pos[rows]).astype(">u2").view(np.uint8).reshape(-1, 2)
    y = np.nan_to_num(np.rint(region.neglog10p[rows] / tops * _Y_STEPS), nan=_MISSING)
    records = np.column_stack([x, region.found[rows], y]).astype(np.uint8)
    spans = _across(region, np.array([(gene.start, gene.end) for gene in region.genes])).tolist()
    return {
        "chrom": region.chrom,
        "start": region.start,
        "end": region.end,
        "tested": len(region.pos),
        "tops": tops.tolist(),
        "points": base64.b64encode(records.tobytes()).decode(),
        "genes": [(gene.label, start, end) for gene, (start, end) in zip(region.genes, spans, strict=True)],
        "genesLeftOut": region.genes_left_out,
    }


def variants_per_region(regions: Sequence[Region], studies: int, room: int) -> int:
    """The most variants that a region may show, if all the regions' points are to fit in `room` characters."""
    sizes = np.sort([len(region.pos) for region in regions])
    affordable = room * 3 // 4 // (_BYTES_FOR_PLACE + studies)  # base64 takes four characters for three bytes
    for smaller, size in enumerate(sizes):  # a small region leaves the rest of its share to the larger ones
        if size > (share := affordable // (len(sizes) - smaller)):
            return int(max(share, _FEWEST_VARIANTS))
        affordable -= size
    return int(sizes.max(initial=1))


def _chosen(region: Region, most: int) -> Ints:
    """The lead variant, then the strongest up to half of `most`, then an even sample of the rest.

    Strength is height within a study's own panel, so a study with weak signals keeps its peak too.
    """
    height: Floats = (np.nan_to_num(region.neglog10p) / region.tops).max(axis=1) + region.found
    height[region.lead] = np.inf
    order = np.argsort(-height, kind="stable")
    if len(order) <= most:
        return order
    strong = (most + 1) // 2
    rest = np.sort(order[strong:])
    return np.concatenate([order[:strong], rest[np.linspace(0, len(rest) - 1, most - strong).astype(int)]])


def _across(region: Region, pos: Ints) -> Ints:
    return np.rint(np.clip((pos - region.start) / (region.end - region.start), 0, 1) * _X_STEPS).astype(np.int64)
