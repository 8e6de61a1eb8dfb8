"""Download a source of any kind."""

from collections.abc import Iterable
from pathlib import Path
from urllib.parse import urlencode

from gwasrep.sources import opengwas
from gwasrep.sources.download import Download
from gwasrep.sources.retry import Patience
from gwasrep.sources.source import DOWNLOADS, Source

PATIENCE = Patience()


def fetch(source: Source, target: Path, checksum: str | None = None, patience: Patience = PATIENCE) -> None:
    def link() -> str:
        if source.kind == "opengwas":
            return opengwas.links([source.name], source.host, target.parent, patience)[source.name]
        if source.kind == "enrichr":
            return f"{source.host}/Enrichr/geneSetLibrary?{urlencode({'mode': 'text', 'libraryName': source.name})}"
        return source.name

    Download(link, target, str(source), checksum, patience, renewable=source.kind == "opengwas").run()


def check_access(sources: Iterable[Source]) -> None:
    """Try the token and the OpenGWAS ids, so that a fault in them shows before anything large is fetched."""
    if wanted := [source for source in sources if source.kind == "opengwas"]:
        opengwas.links([source.name for source in wanted], wanted[0].host, Path(DOWNLOADS), PATIENCE)
