"""Tell the genome build of a study or a panel, from what its file says and from landmark variants."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv

from gwasrep.stats.types import Bools
from gwasrep.sumstats.variants import identifiers
from gwasrep.sumstats.variants.identity import Catalogue
from gwasrep.sumstats.variants.keys import Index
from gwasrep.sumstats.variants.table import Variants

BUILDS = ("GRCh37", "GRCh38")
DEFAULT = "GRCh37"
OLDER = "NCBI36"  # recognised, so that it is not taken for either of the others, but never lifted

_NAMES = {
    "GRCh37": r"grch_?37|hg_?19|(?:b|build[ _]?|v|hs)37",
    "GRCh38": r"grch_?38|hg_?38|(?:b|build[ _]?|hs|assembly)38",
    OLDER: r"ncbi_?36|hg_?18|(?:b|build[ _]?)36",
}
_CHROMOSOME_LENGTHS = {  # of chromosomes 1, 2, 21 and 22
    "GRCh37": (249_250_621, 243_199_373, 48_129_895, 51_304_566),
    "GRCh38": (248_956_422, 242_193_529, 46_709_983, 50_818_468),
}
_NAMES_A_BUILD = re.compile(r"#+\s*(contig|reference|assembly|genome|build)", re.IGNORECASE)

# A dense study has some variant at a landmark's position by chance, but never under its rsID too.
_VOTE_BY_SITE, _VOTE_BY_RSID = 1, 2
_SURE_LEAD, _SURE_RATIO = 4, 4
_LOW_BITS = 2**18 - 1
_FURTHEST_MOVE = 10_000_000  # bases that a landmark can have moved since an older build


def said_by_file(columns: Mapping[str, str], preamble: Iterable[str]) -> str | None:
    """The build in the name of the position column (POS_b37), else that of a VCF's contig lengths or reference."""
    lines = "\n".join(line for line in preamble if _NAMES_A_BUILD.match(line))
    lengths = {int(length) for length in re.findall(r"length=(\d+)", lines)}
    by_length = {build for build, own in _CHROMOSOME_LENGTHS.items() if lengths.intersection(own)}
    column = columns.get("pos") or columns.get("locus") or columns.get("rsid", "")
    return next((found.pop() for found in (_named(column), by_length, _named(lines)) if len(found) == 1), None)


def _named(text: str) -> set[str]:
    return {build for build, name in _NAMES.items() if re.search(rf"(?i)(?<![a-z0-9])(?:{name})(?!\d)", text)}


@cache
def landmarks() -> dict[str, Variants]:
    """The same SNPs on each build."""
    lines = Path(__file__).with_name("landmarks.tsv").read_bytes().splitlines(keepends=True)
    table = csv.read_csv(
        pa.py_buffer(b"".join(line for line in lines if not line.startswith(b"#"))),
        csv.ReadOptions(use_threads=False),
        csv.ParseOptions(delimiter="\t"),
    )
    cells = {name: table[name].combine_chunks().cast(pa.string()) for name in table.column_names}
    return {build: identifiers.parse(cells | {"pos": cells[build]}) for build in BUILDS}


@cache
def landmark_catalogue() -> Catalogue:
    return Catalogue(Variants.concat(list(landmarks().values())))


def _near_landmark(rows: Variants) -> Bools:
    """A quick first cut, by the low bits of the position and of the rs number."""
    known = landmark_catalogue()
    marked = np.zeros(_LOW_BITS + 1, dtype=bool)
    marked[np.append(known.positions, known.rs_numbers) & _LOW_BITS] = True
    return marked.take(rows.pos & _LOW_BITS) | marked.take(rows.identifier & _LOW_BITS) & rows.has_rsid


class BuildClues:
    """Gathers, batch after batch, the landmarks that a file has on each build."""

    def __init__(self, said: str | None = None) -> None:
        self._said = said
        size = len(landmarks()[DEFAULT])
        self._votes = {build: np.zeros(size, dtype=np.int8) for build in (*BUILDS, OLDER)}

    def see(self, rows: Variants) -> None:
        rows = rows[rows.has_site & _near_landmark(rows)]
        rows = rows[landmark_catalogue().may_match(rows)]
        if not len(rows):
            return
        on_neither = np.ones(len(rows), dtype=bool)
        for build, known in landmarks().items():
            matches = Catalogue(known).find(rows)
            named = rows.has_rsid & (rows.identifier == known.identifier[matches.entry])
            there = matches.found & (rows.site == known.site[matches.entry]) & (named | ~rows.has_rsid)
            votes = np.where(named, _VOTE_BY_RSID, _VOTE_BY_SITE).astype(np.int8)
            np.maximum.at(self._votes[build], matches.entry[there], votes[there])
            on_neither &= rows.site != known.site[matches.entry]
        row, entry = Index(known.identifier, known.has_rsid).pairs(rows.identifier, rows.has_rsid & on_neither)
        self._votes[OLDER][entry[np.abs(rows.site[row] - known.site[entry]) < _FURTHEST_MOVE]] = _VOTE_BY_SITE

    def told(self) -> "ToldBuild":
        """Landmarks outrank what the file says, as a lifted file often keeps its old header."""
        (second, _), (most, build) = sorted((int(votes.sum()), build) for build, votes in self._votes.items())[-2:]
        if most - second >= _SURE_LEAD and most >= _SURE_RATIO * second:
            return ToldBuild(build, f"{np.count_nonzero(self._votes[build])} landmark variants", certain=True)
        return ToldBuild(self._said, "its header" if self._said else "")


@dataclass(frozen=True)
class ToldBuild:
    build: str | None = None  # None where it cannot be told
    basis: str = ""  # for messages: "its header", "12 landmark variants"
    certain: bool = False  # the positions themselves show it

    def __str__(self) -> str:
        name = f"an older build than GRCh37, such as {OLDER}" if self.build == OLDER else self.build
        return f"{name} (going by {self.basis})" if self.build else "an unknown build"


def how_to_lift(build: str | None, run_build: str | None, species: str = "human") -> str:
    """The sentence that ends each refusal of a study on another build."""
    if species != "human":
        return "Only human builds can be lifted here: put every file on one assembly first."
    if build == OLDER:
        return "Only GRCh37 and GRCh38 can be lifted here: lift it to one of those first, or give it rsIDs."
    if build is None and run_build in BUILDS:
        (build,) = set(BUILDS) - {run_build}
        return f"If it is on {build}, add `build: {build}` to that study in the config, and it will be lifted."
    if build is None:
        return "Give each study its build in the config, as `build: GRCh37` or `build: GRCh38`, to have them lifted."
    return f"Add `build: {build}` to that study in the config, and it will be lifted."


def commonest(builds: Sequence[str | None]) -> str | None:
    """The build that most have. A tie goes to GRCh37, and an older build counts only if there is no other."""
    if current := [build for build in builds if build in BUILDS]:
        return max(BUILDS, key=current.count)
    return OLDER if OLDER in builds else None
