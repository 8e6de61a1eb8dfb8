"""A checked config as typed values. None of them holds a secret, so they can be a rule's params.

`config/README.md` describes each key.
"""

import hashlib
import re
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from gwasrep.config.document import Document
from gwasrep.stats.methods import LOCUS_TEST, METHODS, OVERLAP_TEST

if TYPE_CHECKING:
    from gwasrep.stats.types import ErrorControl

Test = tuple[str, int]  # a method and an r

_BUILDS = {"GRCh37": "GRCh37", "hg19": "GRCh37", "GRCh38": "GRCh38", "hg38": "GRCh38"}


@dataclass(frozen=True)
class Study:
    name: str
    checksum: str | None = None
    columns: dict[str, str] = field(default_factory=dict)
    build: str | None = None
    inflation: float | None = None
    contains: tuple[str, ...] = ()
    where: dict[str, str] = field(default_factory=dict)
    has_namesake: bool = False  # as UKB has in ukb, whose files would be the same ones on a Mac

    @property
    def slug(self) -> str:
        """The name as part of a file name. A name is never used there as it stands, unless it is plain."""
        if re.fullmatch(r"[A-Za-z0-9_]{1,40}", self.name) and not self.has_namesake:
            return self.name
        return f"{re.sub(r'[^A-Za-z0-9]+', '_', self.name)[:40]}-{hashlib.sha256(self.name.encode()).hexdigest()[:8]}"


@dataclass(frozen=True)
class Testing:
    r: tuple[int, ...]
    methods: tuple[str, ...]
    alpha: float = 0.01
    error: str = "fdr"
    direction: str = "any"
    kappa: tuple[float, ...] | None = None  # ascending; None for the default grid
    tau: tuple[float, ...] | None = None

    @property
    def tests(self) -> list[Test]:
        """In the order in which the rules list the files that are made for each method and r."""
        return [(method, r) for method in self.methods for r in self.r]

    @property
    def headline_method(self) -> str:
        """One of our own tests where it is chosen, and otherwise the first method that allows for overlap."""
        ours = [name for name in (LOCUS_TEST, OVERLAP_TEST) if name in self.methods]
        return [*ours, *(name for name in self.methods if not METHODS[name].assumes_independence), *self.methods][0]

    @property
    def control(self) -> "ErrorControl":
        from gwasrep.stats.types import PAPER_KAPPAS, TAUS, ErrorControl  # the Snakefile must not load NumPy

        return ErrorControl(self.alpha, self.error, self.kappa or PAPER_KAPPAS, self.tau or TAUS)


@dataclass(frozen=True)
class Region:
    chrom: str  # as the user wrote it
    start: int  # both ends are inside
    end: int

    @classmethod
    def parse(cls, text: str) -> "Region":
        chrom, start, end = re.split("[:–-]", text.replace(",", ""))
        return cls(chrom, int(start), int(end))

    def __str__(self) -> str:
        return f"{self.chrom}:{self.start}-{self.end}"


@dataclass(frozen=True)
class Filters:
    maf: float | None = None
    info: float | None = None
    n: float | None = None  # a share of the study's 90th percentile
    exclude: tuple[Region, ...] = ()


@dataclass(frozen=True)
class GivenOverlap:
    studies: tuple[str, str]
    correlation: float
    se: float = 0.0


@dataclass(frozen=True)
class Table6:
    r: int  # also that of the report's headline and figures
    terms: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Cfdr:
    principal: str
    conditional: tuple[str, ...]
    alpha: float
    adjusted: bool = True


@dataclass(frozen=True)
class Settings:
    name: str
    studies: tuple[Study, ...]
    testing: Testing
    table6: Table6
    features: str = "variants"
    build: str | None = None
    # The other inputs, as they may be shown. `Plan.files` says where they are.
    panel: str | None = None
    genes: str | None = None
    symbols: str | None = None
    pathways: str | None = None
    ld_scores: str | None = None
    enrichment: str = "local"
    missing: str = "drop"
    locus_distance: int = 500_000
    filters: Filters = Filters()
    overlap: tuple[GivenOverlap, ...] = ()
    cfdr: Cfdr | None = None
    simulated: bool = False
    aligned: bool = False
    species: str = "human"

    @property
    def fewest_studies(self) -> int:
        """A variant is tested if this many studies have it."""
        return len(self.studies) if self.missing == "drop" else min(self.testing.r)

    @classmethod
    def of(cls, config: Document) -> "Settings":
        """`config` has passed the schema, has its defaults, and has sources that are safe to show."""
        lowered = [s["name"].lower() for s in config["studies"]]
        studies = tuple(
            Study(
                s["name"], s.get("checksum"), s.get("columns", {}), _BUILDS.get(s.get("build")), s.get("inflation"),
                tuple(s.get("contains", ())), s.get("where", {}), lowered.count(s["name"].lower()) > 1,
            )
            for s in config["studies"]
        )  # fmt: skip
        kappa, tau = (tuple(sorted(config[key])) if key in config else None for key in ("kappa", "tau"))
        filters, table6, cfdr = config.get("filters", {}), config["table6"], config.get("cfdr")
        ld_scores, pairs = config.get("ld_scores"), config.get("overlap", ())
        plain = (
            "name", "features", "panel", "genes", "symbols", "pathways", "enrichment", "missing", "locus_distance",
            "aligned", "species",
        )  # fmt: skip
        return cls(
            studies=studies,
            testing=Testing(
                tuple(config["r"]), tuple(config["methods"]), config["alpha"], config["error"], config["direction"],
                kappa, tau,
            ),
            table6=Table6(table6["r"], tuple(table6["terms"]) if "terms" in table6 else None),
            build=_BUILDS.get(config.get("build", "")),
            ld_scores=", ".join(ld_scores) if isinstance(ld_scores, list) else ld_scores,
            filters=Filters(**filters | {"exclude": tuple(map(Region.parse, filters.get("exclude", ())))}),
            overlap=tuple(GivenOverlap(**pair | {"studies": tuple(pair["studies"])}) for pair in pairs),
            cfdr=Cfdr(**cfdr | {"conditional": tuple(cfdr["conditional"])}) if cfdr else None,
            simulated=config["simulated"],
            **{key: config[key] for key in plain if key in config},
        )  # fmt: skip


@dataclass(frozen=True)
class Simulations:
    """The keys that bear only on the simulation targets."""

    replicates: int
    seed: int
