"""Find the local files that a config names."""

import filecmp
import glob
import re
from collections.abc import Sequence
from pathlib import Path

from gwasrep.errors import InputError

_COMPARED = 20_000_000  # bytes; two larger files of one size are not read to see whether they are copies
_INDEXES = (".tbi", ".csi", ".md5")  # they lie beside tables, where a pattern such as chr* catches them


def locate(key: str, text: str, folders: Sequence[Path], several: bool, warnings: list[str]) -> list[str]:
    """The file at `text` in the first of `folders` that has one. With `several`, `text` may be a pattern."""
    try:
        wanted = Path(text).expanduser()
        found = [files for folder in folders if (files := matching_files(folder, wanted, several))]
    except RuntimeError:
        raise InputError(
            f"'{key}' is '{text}', but {text.split('/')[0]} is no user's home. Correct the path."
        ) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"'{key}' is {text!r:.200}, which cannot be opened ({cause}). Correct the path.") from None
    if not found:
        tried = " or ".join(dict.fromkeys(str((folder / wanted).absolute()) for folder in folders))
        hint = ""
        if several and any((folder / text).is_dir() for folder in folders):
            hint = f" For the files in a folder, write a pattern such as {Path(text) / '*.gz'}."
        raise InputError(f"'{key}' is '{text}', but there is no file at {tried}. Correct the path.{hint}")
    chosen = found[0]
    for path in chosen:
        if re.search("[{}]", str(path)):
            raise InputError(f"'{key}' is at {path}, and Snakemake takes braces for wildcards. Rename it.")
        if variable := re.search("<[a-z][a-z0-9_]*>", str(path)):
            raise InputError(f"'{key}' is at {path}, and Snakemake takes {variable[0]} for a path variable. Rename it.")
    if others := [files for files in found[1:] if not _same(chosen, files)]:
        warnings.append(
            f"'{key}' is '{text}', which fits two different files. {chosen[0].absolute()} was read, and not "
            f"{others[0][0].absolute()}. Write the full path of the one that you mean."
        )
    here = Path.cwd()
    return [
        str(path.relative_to(here) if text[0] not in "/~" and path.is_relative_to(here) else path) for path in chosen
    ]


def matching_files(folder: Path, path: Path, several: bool) -> list[Path]:
    """The file at `path`, or else with `several` those that it matches as a pattern."""
    if (folder / path).is_file():
        return [folder / path]
    names = glob.glob(str(path), root_dir=folder) if several else []  # noqa: PTH207 (Path.glob takes no full path)
    files = [folder / name for name in sorted(names, key=_natural) if not name.endswith(_INDEXES)]
    return [file for file in files if file.is_file()]


def _natural(name: str) -> list[str]:
    """A sort key that puts chr2 before chr10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def _same(one: Sequence[Path], other: Sequence[Path]) -> bool:
    return len(one) == len(other) and all(
        a.samefile(b) or (a.stat().st_size <= _COMPARED and filecmp.cmp(a, b, shallow=False))
        for a, b in zip(one, other, strict=True)
    )
