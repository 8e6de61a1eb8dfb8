"""Ask the OpenGWAS API for download links. The token goes to that API and nowhere else."""

import base64
import fcntl
import json
import logging
import os
import re
import time
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import urlsplit

import requests

from gwasrep.errors import InputError
from gwasrep.sources.retry import Patience, Transient, pause, persist, raise_if_transient, retry_after

log = logging.getLogger(__name__)

_ALLOWANCE_PERIOD = 600  # seconds
_HELP = (
    "Get a token at https://api.opengwas.io/profile/ (it lasts 14 days) and run `export OPENGWAS_JWT=<token>`. "
    "Or download the study yourself, and give the local file's path as its `source`."
)


def token() -> str:
    """The token, if it has the form of a JWT and has not expired."""
    text = os.environ.get("OPENGWAS_JWT", "").strip()
    if not text:
        raise InputError(f"OpenGWAS needs a token, and OPENGWAS_JWT is not set. {_HELP}")
    try:
        if not re.fullmatch(r"[\w-]+\.[\w-]+\.[\w-]+", text, re.ASCII):
            raise ValueError
        expiry = json.loads(base64.urlsafe_b64decode(text.split(".")[1] + "==")).get("exp")
        ended = None if expiry is None or expiry > time.time() else datetime.fromtimestamp(expiry, UTC)
    except (ValueError, AttributeError, TypeError):
        raise InputError(f"OPENGWAS_JWT is malformed: a token is three parts joined by dots. {_HELP}") from None
    if ended:
        raise InputError(f"The token in OPENGWAS_JWT expired on {ended:%Y-%m-%d}. {_HELP}")
    return text


def links(ids: Sequence[str], host: str, folder: Path, patience: Patience) -> dict[str, str]:
    """Each study's signed VCF link.

    OpenGWAS blocks accounts that repeat a 429. So jobs take turns through a file in `folder`, which
    also keeps the time before which no request may be made, for this run and for later ones.
    """
    bearer = f"Bearer {token()}"

    def authorise(request: requests.PreparedRequest) -> requests.PreparedRequest:
        request.headers["Authorization"] = bearer  # as `auth`, so that no .netrc entry replaces it
        return request

    def attempt() -> requests.Response:
        with (folder / ".opengwas-wait").open("a+") as gate:
            fcntl.lockf(gate, fcntl.LOCK_EX)
            gate.seek(0)
            if (wait := float(gate.read() or 0) - time.time()) > 0:
                log.info("OpenGWAS: the allowance is used up; it returns in %.0f s", wait)
                pause(wait, "OpenGWAS", patience)
            response = requests.post(
                f"{host}/api/gwasinfo/files", json={"id": list(ids)}, auth=authorise,
                timeout=patience.timeout, allow_redirects=False,
            )  # fmt: skip
            gate.truncate(0)
            gate.write(str(_blocked_until(response)))
        if response.status_code == 429:
            raise Transient("HTTP 429")  # the next attempt waits at the gate
        raise_if_transient(response)
        return response

    folder.mkdir(parents=True, exist_ok=True)
    files = _files(persist(attempt, "OpenGWAS", patience))
    return {study: _vcf_link(study, files) for study in ids}


def _blocked_until(response: requests.Response) -> float:
    """Retry-After comes with successes too, and then means nothing unless the allowance is spent."""
    if response.status_code != 429 and response.headers.get("X-Allowance-Remaining") != "0":
        return 0
    reset = response.headers.get("X-Allowance-Reset", "")
    if "Retry-After" not in response.headers and not reset.isdigit():
        return time.time() + _ALLOWANCE_PERIOD
    return max(time.time() + retry_after(response), int(reset) if reset.isdigit() else 0)


def _files(response: requests.Response) -> dict[str, list[str]]:
    if response.status_code in (401, 403):
        raise InputError(
            f"OpenGWAS refused the token in OPENGWAS_JWT (HTTP {response.status_code}): "
            f"it is wrong, has expired, or was cancelled by a newer one. {_HELP}"
        )
    if response.status_code != 200:
        redirect = " The token is never sent across a redirect." if response.is_redirect else ""
        raise InputError(f"OpenGWAS answered HTTP {response.status_code}.{redirect} Check `hosts`, or try later.")
    try:
        files = response.json()
    except ValueError:
        files = None
    if not isinstance(files, dict):
        raise InputError("OpenGWAS sent an error page in place of a list of files. Try again later.")
    return files


def _vcf_link(study: str, files: dict[str, list[str]]) -> str:
    if study not in files:
        raise InputError(f"opengwas:{study}: OpenGWAS has no such id, or your account may not read it. Check the id.")
    for link in files[study] or []:
        if urlsplit(link).path.endswith(".vcf.gz"):
            return link
    raise InputError(f"opengwas:{study}: OpenGWAS offers no VCF for this id. Give another `source` for the study.")
