"""Pathway enrichment by the live Enrichr service."""

import csv
import io
import logging
import re
import time
from collections.abc import Callable, Sequence

import pandas as pd
import requests
from requests.exceptions import InvalidSchema, InvalidURL, MissingSchema

from gwasrep.errors import InputError
from gwasrep.sources.enrichr_libraries import OUTAGE_ADVICE, blaming_a_wrong_name, library_url
from gwasrep.sources.failures import Outage, Permanent, raise_for_outage
from gwasrep.sources.retry import DEFAULT_POLICY, RetryPolicy, with_retries
from gwasrep.sources.session import Session

log = logging.getLogger(__name__)

_TYPES = {
    "Term": "str", "Overlap": "str", "P-value": "float64", "Adjusted P-value": "float64",
    "Odds Ratio": "float64", "Combined Score": "float64", "Genes": "str",
}  # fmt: skip
_SPEEDRICHR_FIELDS = ["Rank", "Term", "P-value", "Odds Ratio", "Combined Score", "Genes", "Adjusted P-value"]
_SECONDS_BETWEEN_CALLS = 0.5  # as the service's own client pauses

_LARGEST_BACKGROUND = 40_000  # genes; with more, every p that Speedrichr gives is NaN
_LIBRARY_POLICY = RetryPolicy(outage_limit=60)

GeneSets = dict[str, frozenset[str]]


def live_service(
    library: str, host: str
) -> tuple[GeneSets, Callable[[Sequence[str], Sequence[str] | None], pd.DataFrame | None]]:
    """The library's gene sets, and `live_enrichment` as a function of a list and its background.

    There are no sets if the service does not give them, as it may enrich lists all the same.
    """

    def attempt() -> GeneSets:
        with blaming_a_wrong_name(session, host, library):
            return _Service(session, host, library).gene_sets()

    try:
        with Session(_LIBRARY_POLICY) as session:
            sets = with_retries(attempt, "Enrichr", _LIBRARY_POLICY)
    except InputError as error:
        log.info("%s", error)
        sets = {}
    return sets, lambda genes, background: live_enrichment(genes, library, host, background, sets=sets)


def live_enrichment(
    genes: Sequence[str],
    library: str,
    host: str,
    background: Sequence[str] | None = None,
    *,
    sets: GeneSets | None = None,
    policy: RetryPolicy = DEFAULT_POLICY,
) -> pd.DataFrame | None:
    """Enrichr's table for a list of one or more genes, with the columns of the local enrichment.

    With a `background`, the genes are compared with it and not with Enrichr's 20,000, and the size of a term in
    `Overlap` counts its genes in the background. The table is empty only if the library holds none of the genes.
    There is no table for a background that is too large for the service. `sets` is the library, if it is at hand.
    """
    if background is not None and len(background) > _LARGEST_BACKGROUND:
        return None

    def attempt() -> pd.DataFrame:
        with blaming_a_wrong_name(session, host, library):
            try:
                table = service.export(genes) if background is None else service.against(background, genes)
            except (InvalidSchema, InvalidURL, MissingSchema):
                raise  # ValueErrors too, but about our address and not about the reply
            except (KeyError, ValueError, TypeError, AttributeError):
                raise Outage("the reply was no table of results", OUTAGE_ADVICE) from None
            if table.empty and service.holds_any(genes, background):
                raise Outage("the table of results was empty, although the library holds some of the genes")
            return table

    with Session(policy) as session:
        service = _Service(session, host, library, sets)
        return with_retries(attempt, "Enrichr", policy)


class _Service:
    """The calls for one library. A malformed reply raises whatever error its parsing meets."""

    def __init__(self, session: requests.Session, host: str, library: str, sets: GeneSets | None = None) -> None:
        self._session, self._host, self._library, self._sets = session, host, library, sets or {}

    def export(self, genes: Sequence[str]) -> pd.DataFrame:
        query = {"userListId": self._add_list("Enrichr", genes), "filename": "gwasrep", "backgroundType": self._library}
        text = _checked(self._session.get(f"{self._host}/Enrichr/export", params=query)).text
        if not text.strip():
            return _typed(pd.DataFrame(columns=list(_TYPES)))
        table = _typed(pd.read_csv(io.StringIO(text), sep="\t", dtype=str, na_filter=False, quoting=csv.QUOTE_NONE))
        return _respelled(table, self._sets, _upper(genes))

    def against(self, background: Sequence[str], genes: Sequence[str]) -> pd.DataFrame:
        """Only Speedrichr, a second service on the same host, takes a background. It does not report `Overlap`."""
        api = f"{self._host}/speedrichr/api"
        form = {"userListId": self._add_list("speedrichr/api", genes), "backgroundType": self._library}
        added = _checked(self._session.post(f"{api}/addbackground", data={"background": "\n".join(background)}))
        form["backgroundid"] = added.json()["backgroundid"]
        time.sleep(_SECONDS_BETWEEN_CALLS)
        rows = _checked(self._session.post(f"{api}/backgroundenrich", data=form)).json().get(self._library, [])
        table = pd.DataFrame([row[: len(_SPEEDRICHR_FIELDS)] for row in rows], columns=_SPEEDRICHR_FIELDS)
        sets, universe = self.gene_sets(), _upper(background)
        table["Genes"] = [";".join(shared) for shared in table["Genes"]]
        table = _respelled(table, sets, _upper(genes) & universe)
        table["Overlap"] = [
            f"{shared.count(';') + 1}/{len(sets[term.strip()] & universe)}"
            for term, shared in zip(table["Term"], table["Genes"], strict=True)
        ]
        return _typed(table)

    def holds_any(self, genes: Sequence[str], background: Sequence[str] | None) -> bool:
        symbols = _upper(genes) if background is None else _upper(genes) & _upper(background)
        return any(symbols & members for members in self.gene_sets().values())

    def _add_list(self, service: str, genes: Sequence[str]) -> str:
        multipart = {"list": (None, "\n".join(genes)), "description": (None, "gwasrep")}
        added = _checked(self._session.post(f"{self._host}/{service}/addList", files=multipart))
        time.sleep(_SECONDS_BETWEEN_CALLS)
        return str(added.json()["userListId"])

    def gene_sets(self) -> GeneSets:
        """The library itself. Each line has a term, an empty field, and genes, to which some add a weight."""
        if self._sets:
            return self._sets
        text = _checked(self._session.get(library_url(self._host, self._library))).text
        rows = [] if text.lstrip().startswith("<") else [line.split("\t") for line in text.split("\n")]
        sets = {row[0].strip(): _upper([cell.partition(",")[0] for cell in row[2:]]) for row in rows if len(row) > 2}
        if not sets:
            raise Outage("the library came back empty", OUTAGE_ADVICE)
        return sets


def _respelled(table: pd.DataFrame, sets: GeneSets, symbols: frozenset[str]) -> pd.DataFrame:
    """With terms as the library spells them. The service's tables have `IKK?` for `IKKε`.

    Terms that differ only in such a letter are told apart by the genes that they share with the list.
    """
    unclaimed: dict[str, list[str]] = {}
    for term in sets:
        if not term.isascii():
            unclaimed.setdefault(_in_ascii(term), []).append(term)
    terms = []
    for term, shared in zip(table["Term"], table["Genes"], strict=True):
        if term.strip() not in sets and (candidates := unclaimed.get(_in_ascii(term.strip()))):
            term = next(
                (name for name in candidates if sets[name] & symbols == _upper(shared.split(";"))), candidates[0]
            )
            candidates.remove(term)
        terms.append(term)
    return table.assign(Term=pd.array(terms, "str"))


def _in_ascii(term: str) -> str:
    return re.sub(r"[^ -~]", "?", term)


def _checked(response: requests.Response) -> requests.Response:
    raise_for_outage(response)
    if not response.ok:
        raise Permanent(
            f"the service answered HTTP {response.status_code}", "Check the library's name, or use `enrichment: local`."
        )
    response.encoding = "utf-8"
    return response


def _typed(table: pd.DataFrame) -> pd.DataFrame:
    table = table[list(_TYPES)]
    if (table.isna() | (table == "")).any(axis=None):
        raise ValueError("a row was cut short")
    return table.astype(_TYPES)


def _upper(genes: Sequence[str]) -> frozenset[str]:
    return frozenset(gene.strip().upper() for gene in genes) - {""}
