"""Download a source of any kind. Importing this module needs no package that Snakemake does not bring."""

import logging
from collections.abc import Iterable
from pathlib import Path

from gwasrep.errors import InputError, shortage
from gwasrep.sources import opengwas
from gwasrep.sources.failures import Failure
from gwasrep.sources.retry import DEFAULT_POLICY, RetryPolicy, try_once
from gwasrep.sources.session import Session
from gwasrep.sources.source import DOWNLOADS, Source

log = logging.getLogger(__name__)

_START_UP_POLICY = RetryPolicy(read_timeout=10)  # no job starts until the check has ended


def fetch(source: Source, target: Path, checksum: str | None = None, policy: RetryPolicy = DEFAULT_POLICY) -> None:
    """Download `source` to `target`, which appears only once it is whole and has the right `checksum`."""
    from gwasrep.sources.download import download
    from gwasrep.sources.links import EnrichrLink, Link, OpenGwasLink, PlainLink

    link: Link = PlainLink(source)
    if source.kind == "opengwas":
        link = OpenGwasLink(source, target.parent)
    elif source.kind == "enrichr":
        link = EnrichrLink(source)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        download(link, target, checksum, policy)
    except OSError as error:
        raise _cannot_write(str(source), target.parent, error) from None


def check_access(sources: Iterable[Source], policy: RetryPolicy = _START_UP_POLICY) -> None:
    """Try the token and the OpenGWAS ids, so that a fault in them shows before anything large is fetched.

    This asks once and never waits. During an outage the run goes on, and each download waits for itself.
    """
    wanted = [source for source in sources if source.kind == "opengwas"]
    if not wanted:
        return
    ids, folder = [source.name for source in wanted], Path(DOWNLOADS)
    try:
        with Session(policy) as session:
            try_once(lambda: opengwas.vcf_links(session, ids, wanted[0].host, folder), "OpenGWAS", policy)
    except Failure as failure:
        log.warning("OpenGWAS: the token could not be checked (%s). The downloads start, and keep trying.", failure)
    except OSError as error:
        raise _cannot_write("OpenGWAS", folder, error) from None


def _cannot_write(label: str, folder: Path, error: OSError) -> InputError:
    advice = shortage(error) or "Check its permissions, and run again."
    return InputError(f"{label}: cannot write to {folder} ({error.strerror}). {advice}")
