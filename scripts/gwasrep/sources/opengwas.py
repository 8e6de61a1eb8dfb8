"""Ask the OpenGWAS API for download links. The token goes to that API and nowhere else."""

import base64
import fcntl
import json
import logging
import math
import os
import re
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import TextIO
from urllib.parse import urlsplit

import requests

from gwasrep.errors import InputError
from gwasrep.sources.failures import Outage, raise_for_outage, retry_after

log = logging.getLogger(__name__)

_ALLOWANCE_PERIOD = 600  # seconds
_LONGEST_QUOTE = 300  # characters of the server's own message
_LOCAL_FILE = "Or download the study yourself, and give the local file's path as its `source`."
_HELP = (
    "Get a token at https://api.opengwas.io/profile/ (it lasts 14 days) and run `export OPENGWAS_JWT=<token>`. "
    + _LOCAL_FILE
)
# Two messages that come with HTTP 401 although the token is good.
_NOT_THE_TOKEN = {
    "Unknown error": "OpenGWAS says this when it fails to look up an account, so a new token will not help. "
    "Run again later.",
    "ERROR - Please try again": "OpenGWAS says this when it has blocked an account, so a new token will not help. "
    "A block for too many requests can last a week; ask OpenGWAS if it does not end.",
}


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


def vcf_links(session: requests.Session, ids: Sequence[str], host: str, folder: Path) -> dict[str, str]:
    """Ask once for each study's signed VCF link.

    OpenGWAS blocks accounts that repeat a 429. So a file in `folder` lists the times before which no request may be
    made, for the other jobs of this run and for later runs.
    """
    secret = token()

    def authorise(request: requests.PreparedRequest) -> requests.PreparedRequest:
        request.headers["Authorization"] = f"Bearer {secret}"  # as `auth`, so that no .netrc entry replaces it
        return request

    with _locked(folder / ".opengwas-wait") as waits:
        _raise_if_before(max(map(float, re.findall(r"\d+(?:\.\d+)?", waits.read())), default=0))
        response = session.post(
            f"{host}/api/gwasinfo/files", json={"id": list(ids)}, auth=authorise, allow_redirects=False
        )
        if until := _blocked_until(response):
            waits.write(f"\n{until}")
    if until and response.status_code == requests.codes.too_many_requests:
        _raise_if_before(until)
    raise_for_outage(response)
    if response.status_code != requests.codes.ok:
        raise _refusal(response, secret)
    files = _json_object(response)
    if files is None or not all(links is None or isinstance(links, list) for links in files.values()):
        raise Outage("OpenGWAS sent an error page in place of a list of files")
    return {study: _vcf_link(study, files) for study in ids}


@contextmanager
def _locked(path: Path) -> Iterator[TextIO]:
    """Open a file to read and to append, one job at a time where the file system has locks."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a+") as file:
        try:
            fcntl.lockf(file, fcntl.LOCK_EX)
        except OSError as error:  # usual on Lustre and on some NFS mounts
            log.info("%s cannot be locked (%s), so jobs may ask OpenGWAS at the same moment.", path, error.strerror)
        file.seek(0)
        yield file


def _raise_if_before(moment: float) -> None:
    if (wait := moment - time.time()) > 0:
        raise Outage("your OpenGWAS allowance is used up for now", retry_after=math.ceil(wait))


def _blocked_until(response: requests.Response) -> float | None:
    """Retry-After comes with successes too, and then means nothing unless the allowance is spent."""
    if response.status_code != 429 and response.headers.get("X-Allowance-Remaining") != "0":
        return None
    reset = response.headers.get("X-Allowance-Reset", "")
    if "Retry-After" not in response.headers and not reset.isdigit():
        return time.time() + _ALLOWANCE_PERIOD
    return max(time.time() + retry_after(response), int(reset) if reset.isdigit() else 0)


def _refusal(response: requests.Response, secret: str) -> InputError:
    said = str((_json_object(response) or {}).get("message", "")).replace(secret, "<token>")
    said = " ".join("".join(letter if letter.isprintable() else " " for letter in said).split())
    quote = said if len(said) <= _LONGEST_QUOTE else f"{said[:_LONGEST_QUOTE]}…"
    answer = f"OpenGWAS refused the request with HTTP {response.status_code}" + (
        f' and said: "{quote}"' if said else "."
    )
    if explanation := _NOT_THE_TOKEN.get(said.rstrip(".")):
        return InputError(f"{answer} {explanation} {_LOCAL_FILE}")
    if response.status_code in (requests.codes.unauthorized, requests.codes.forbidden):
        return InputError(f"{answer} The token in OPENGWAS_JWT may be wrong, or cancelled by a newer one. {_HELP}")
    redirect = " The token is never sent across a redirect." if response.is_redirect else ""
    return InputError(f"{answer}{redirect} Check `hosts`, or run again later.")


def _json_object(response: requests.Response) -> dict[str, list[str]] | None:
    try:
        content = response.json()
    except ValueError:
        return None
    return content if isinstance(content, dict) else None


def _vcf_link(study: str, files: dict[str, list[str]]) -> str:
    if study not in files:
        raise InputError(
            f"opengwas:{study}: OpenGWAS has no such id, or your account may not read it. Check the id. If it is right "
            "and your account is a commercial one, the study may be for non-commercial use only, and OpenGWAS then "
            "hides it. With its authors' approval, download it yourself and give the file's path as its `source`."
        )
    for link in files[study] or []:
        if urlsplit(link).path.endswith(".vcf.gz"):
            return link
    raise InputError(f"opengwas:{study}: OpenGWAS offers no VCF for this id. Give another `source` for the study.")
