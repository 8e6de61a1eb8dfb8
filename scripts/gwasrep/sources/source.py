"""What a config's source refers to, and where its download is kept."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit, urlunsplit

DOWNLOADS = "resources/downloads"
DEMO = "resources/demo"
DEMO_STUDIES = {
    "bbj.vcf.gz": "vcf", "fgc.vcf.gz": "vcf", "eur2010.vcf.gz": "vcf", "ukb.tsv.bgz": "pan_ukb", "glgc.tsv.gz": "glgc",
}  # fmt: skip
DEMO_FILES = (*DEMO_STUDIES, "panel.tsv", "genes.gtf", "pathways.gmt", "truth.tsv", "ld_scores.tsv")


@dataclass(frozen=True)
class Source:
    kind: str  # path, url, opengwas, enrichr, demo, or reference (which stands for one or more URLs)
    name: str  # the path, the URL, or what follows the colon
    host: str = ""  # the service, for opengwas and enrichr

    @classmethod
    def parse(cls, text: str, hosts: Mapping[str, str]) -> "Source":
        scheme, colon, rest = text.partition(":")
        if colon and scheme.lower() in ("http", "https"):
            return cls("url", text)
        if colon and scheme.lower() in ("opengwas", "enrichr", "demo", "reference"):
            return cls(scheme.lower(), rest.strip(), hosts.get(scheme.lower(), "").rstrip("/"))
        return cls("path", text)

    @property
    def is_remote(self) -> bool:
        return self.kind not in ("path", "demo")

    @property
    def is_simulated(self) -> bool:
        """Whether this is one of the demo's files, named by `demo:` or by its path."""
        return any(Path(self.path).absolute().match(f"{DEMO}/{name}") for name in DEMO_FILES)

    @property
    def path(self) -> str:
        """The local file. A download's name depends on its source alone, so every config shares it."""
        if not self.is_remote:
            return self.name if self.kind == "path" else f"{DEMO}/{self.name}"
        digest = hashlib.sha256(f"{self.kind} {self.host} {self.name}".encode()).hexdigest()[:12]
        stem = urlsplit(self.name).path.rpartition("/")[2] if self.kind == "url" else self.name
        suffix = {"opengwas": ".vcf.gz", "enrichr": ".gmt"}.get(self.kind, "")
        return f"{DOWNLOADS}/{digest}-{re.sub(r'[^A-Za-z0-9_.-]', '_', stem)[-80:]}{suffix}"

    def __str__(self) -> str:
        """Safe to show: a URL loses its password and its query, where signed links keep their secret."""
        if self.kind != "url":
            return self.name if self.kind == "path" else f"{self.kind}:{self.name}"
        parts = urlsplit(self.name)
        return urlunsplit((parts.scheme, parts.netloc.rpartition("@")[2], parts.path, parts.query and "…", ""))
