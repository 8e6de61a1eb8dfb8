"""Hand the addresses of the downloads to their jobs, through the environment.

A signed URL is a secret, and Snakemake writes a job's params to disk. Linux refuses to start a program if one
variable is over 128 kB, so the list is compressed and spread over as many as it takes.
"""

import base64
import json
import os
import zlib
from collections.abc import Mapping
from dataclasses import asdict

from gwasrep.sources.source import Source

_VARIABLE = "GWASREP_DOWNLOADS_{}"
_PIECE = 100_000  # characters

Download = tuple[Source, str | None]  # with its checksum


def hand_over(downloads: Mapping[str, Download]) -> None:
    """`downloads` has each by the path that it is to have."""
    as_json = json.dumps({path: [asdict(source), checksum] for path, (source, checksum) in downloads.items()})
    text = base64.b64encode(zlib.compress(as_json.encode())).decode()
    pieces = [text[start : start + _PIECE] for start in range(0, len(text), _PIECE)]
    os.environ.update({_VARIABLE.format(number): piece for number, piece in enumerate([*pieces, ""])})


def look_up(path: str) -> Download:
    pieces: list[str] = []
    while piece := os.getenv(_VARIABLE.format(len(pieces))):
        pieces.append(piece)
    source, checksum = json.loads(zlib.decompress(base64.b64decode("".join(pieces))))[path]
    return Source(**source), checksum
