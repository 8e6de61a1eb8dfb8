"""Fetch one file over HTTP, resuming what an earlier try or a killed job left."""

import json
import logging
import re
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import Any

import requests

from gwasrep.errors import InputError
from gwasrep.progress import Progress
from gwasrep.sources import checksum as checksums
from gwasrep.sources.retry import Patience, Transient, persist, raise_if_transient
from gwasrep.text import archive

log = logging.getLogger(__name__)


class Download:
    """Bytes gather in `<target>.part`, and `<target>.part.json` says which version of the file they are.

    `link` gives the URL. With `renewable`, it is asked for a new one when the old one is refused.
    """

    def __init__(
        self,
        link: Callable[[], str],
        target: Path,
        label: str,
        checksum: str | None,
        patience: Patience,
        renewable: bool = False,
    ) -> None:
        self._link, self._target, self._label = link, target, label
        self._checksum, self._patience, self._renewable = checksum, patience, renewable
        self._part = target.with_name(f"{target.name}.part")
        self._note = target.with_name(f"{target.name}.part.json")
        self._url: str | None = None
        self._refusals = 0

    def run(self) -> None:
        self._target.parent.mkdir(parents=True, exist_ok=True)
        persist(self._attempt, self._label, self._patience, self._have)
        try:
            self._check_content()
        except InputError:
            self._discard()
            raise
        self._part.replace(self._target)
        self._note.unlink()
        log.info("%s: done, %.1f MB", self._label, self._target.stat().st_size / 1e6)

    def _have(self) -> int:
        return self._part.stat().st_size if self._part.exists() else 0

    def _version(self) -> dict[str, Any]:
        try:
            return json.loads(self._note.read_text())
        except (OSError, ValueError):
            return {}

    def _discard(self) -> None:
        self._part.unlink(missing_ok=True)
        self._note.unlink(missing_ok=True)

    def _attempt(self) -> None:
        version, have = self._version(), self._have()
        if have and have == version.get("size"):
            return
        headers = {"Accept-Encoding": "identity"}
        # Without a validator, only a checksum would show that two versions had been spliced.
        if have and version and (version["validator"] or self._checksum):
            headers["Range"] = f"bytes={have}-"
            if version["validator"]:
                headers["If-Range"] = version["validator"]
        self._url = self._url or self._link()
        with requests.get(self._url, headers=headers, stream=True, timeout=self._patience.timeout) as response:
            self._check_status(response)
            if response.status_code == 206:
                size = self._continuation(response, version, have)
                log.info("%s: resuming at %.1f MB", self._label, have / 1e6)
            else:
                length = response.headers.get("Content-Length", "")
                size = int(length) if length.isdigit() else None
                if response.headers.get("Content-Type", "").startswith("text/html"):
                    self._refuse_error_page(response)
                self._discard()
                self._note.write_text(json.dumps({"validator": _validator(response), "size": size}))
                log.info("%s: %s", self._label, "starting again from the first byte" if have else "starting")
            self._stream(response, size)

    def _check_status(self, response: requests.Response) -> None:
        raise_if_transient(response)
        status = response.status_code
        if status == 416:
            self._discard()
            raise Transient("the file is now shorter than the part already fetched")
        if status in (200, 206):
            self._refusals = 0
            return
        self._refusals += 1
        if self._renewable and self._refusals == 1:
            self._url = None
            raise Transient(f"the link was refused (HTTP {status}) and will be renewed")
        raise InputError(
            f"{self._label}: the server answered HTTP {status}. Check the address and your access to it, "
            "or fetch the file yourself and give its path as the source."
        )

    def _continuation(self, response: requests.Response, version: dict[str, Any], have: int) -> int | None:
        """The whole size, once it is clear that this reply continues our bytes."""
        match = re.fullmatch(r"bytes (\d+)-\d+/(\d+|\*)", response.headers.get("Content-Range", ""))
        size = int(match[2]) if match and match[2] != "*" else version.get("size")
        same_version = version and _validator(response) in (None, version["validator"])
        if not match or int(match[1]) != have or not same_version or version["size"] not in (None, size):
            self._discard()
            raise Transient("the file changed on the server")
        return size

    def _stream(self, response: requests.Response, size: int | None) -> None:
        done = self._have()
        with self._part.open("ab") as file, Progress(self._label[-50:], size, done) as progress:
            while chunk := response.raw.read1(2**20, decode_content=False):
                file.write(chunk)
                file.flush()  # a job that is killed keeps what it had
                done += len(chunk)
                progress.reach(done)
        if size is not None and done != size:
            raise Transient(f"got {done:,} of {size:,} bytes")

    def _refuse_error_page(self, response: requests.Response) -> None:
        """An error page must not cost the part already fetched. Real data under this type is let through."""
        if self._have():
            if what := archive.impostor(next(response.iter_content(1024), b"")):
                raise InputError(self._not_data(what))
            self._discard()
            raise Transient("the server ignored the range")

    def _not_data(self, what: str) -> str:
        return f"{self._label}: the server sent {what}, not data. Check that the source is the file's direct address."

    def _check_content(self) -> None:
        with self._part.open("rb") as file:
            head = file.read(1024)
        if what := archive.impostor(head):
            raise InputError(self._not_data(what))
        if len(head) < 1024 and re.fullmatch(rb"[ -~]*\s*", head):
            raise InputError(self._not_data("a one-line message" if head else "an empty file"))
        if self._checksum:
            fix = "The download was discarded. Run again; if the provider has changed the file, update `checksum`."
            checksums.verify(self._part, self._checksum, self._label, fix)
        elif self._version()["size"] is None:  # nothing else would show a cut: an archive checks itself
            deque(archive.chunks(self._part), maxlen=0)


def _validator(response: requests.Response) -> str | None:
    tag = response.headers.get("ETag")
    return tag if tag and not tag.startswith("W/") else response.headers.get("Last-Modified")
