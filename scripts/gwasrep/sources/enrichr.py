"""The live Enrichr service, through gseapy."""

import time
from collections.abc import Sequence
from typing import Any

import pandas as pd
import requests
from gseapy.enrichr import EnrichrAPI

from gwasrep.errors import InputError
from gwasrep.sources.retry import Patience, Transient, persist, raise_if_transient


class _Session(requests.Session):
    """gseapy's own session has no time-out, and takes no notice of a 429."""

    def __init__(self, timeout: float) -> None:
        super().__init__()
        self._timeout = timeout

    def send(self, request: requests.PreparedRequest, **options: Any) -> requests.Response:
        options["timeout"] = self._timeout
        response = super().send(request, **options)
        raise_if_transient(response)
        if response.status_code >= 400:
            raise InputError(
                f"Enrichr answered HTTP {response.status_code}. Check the library's name, or use `enrichment: local`."
            )
        response.encoding = "utf-8"
        return response


def live_enrichment(genes: Sequence[str], library: str, host: str, patience: Patience) -> pd.DataFrame:
    """Enrichr's export for a list of one or more genes."""
    client = EnrichrAPI()
    client.base_url = f"{host}/Enrichr"
    client._session = _Session(patience.timeout)

    def attempt() -> pd.DataFrame:
        try:
            listed = client.add_list(list(genes), "gwasrep")
            time.sleep(patience.backoff / 2)  # the service's own client pauses between calls
            return client.get_results_dataframe(listed["userListId"], library).set_index("Term").reset_index()
        except InputError:
            raise
        except (KeyError, ValueError):
            raise Transient("the reply was no table of results") from None

    with client._session:
        return persist(attempt, "Enrichr", patience)
