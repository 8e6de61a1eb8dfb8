"""`gwasrep run` and `gwasrep demo`: start Snakemake on the workflow that came with this package."""

import os
import sys
from itertools import pairwise
from pathlib import Path

from gwasrep import paths
from gwasrep.config.document import read_document
from gwasrep.errors import InputError, shortage
from gwasrep.pipeline import stopping
from gwasrep.pipeline.logs import QUIET, lack_of_space

_OUTPUT_FLAGS = ("--logger", "--quiet", "-q")  # with these, the user has chosen what Snakemake shows


def run(config: Path | None, directory: Path, cores: str, verbose: bool, further: list[str]) -> int:
    """With no `config`, the demo. `further` goes to Snakemake."""
    if config == Path("paper") and not config.is_file():
        config = paths.PAPER_CONFIG
    config = config or paths.DEMO_CONFIG
    name = read_document(config).get("name")  # Snakemake reads it too, and words a fault in the YAML less well
    for i, (flag, value) in enumerate(pairwise(further)):
        if flag == "--profile" and not Path(value).exists() and (paths.PROFILES / value).is_dir():
            further[i + 1] = str(paths.PROFILES / value)
    quiet = not verbose and not any(argument.startswith(_OUTPUT_FLAGS) for argument in further)

    name = next((argument[5:] for argument in further if argument.startswith("name=")), name)
    summary = directory / "results" / str(name) / "summary.txt"
    before = summary.stat().st_mtime_ns if summary.exists() else None
    ours = ["--configfile", str(config.resolve()), "--snakefile", str(paths.SNAKEFILE), "--directory", str(directory)]
    _require_writable(directory)
    os.environ.update(_environment(directory, quiet))
    status = _snakemake([*ours, *["--logger", "gwasrep"] * quiet, "--cores", cores, *further])
    if status == 0 and _is_full_run(further) and summary.exists():
        if summary.stat().st_mtime_ns == before:  # nothing was to be done, so the workflow printed nothing
            print(summary.read_text(encoding="utf-8"))
        if directory.resolve() != Path.cwd():
            print(f"The results are in {summary.parent.resolve()}")
    return status


def _snakemake(arguments: list[str]) -> int:
    """It runs in this process, so that no signal can end `gwasrep` and leave Snakemake going."""
    try:
        stopping.handle_signals()
        from snakemake.cli import main

        main(arguments)
    except SystemExit as end:
        status = end.code if isinstance(end.code, int) else int(bool(end.code))
    except KeyboardInterrupt:
        status = 1
    else:
        status = 0
    return 128 + stopping.stopped_by if stopping.stopped_by else status


def _is_full_run(further: list[str]) -> bool:
    """False with a target or any flag, such as --dag, after which the summary might be unwanted or out of date."""
    for previous, argument in pairwise(["", *further]):
        setting = "=" in argument and not argument.startswith("-")
        if not (setting or {previous, argument} & {"--profile", "--quiet"} or argument in ("--config", "all")):
            return False
    return True


def _require_writable(directory: Path) -> None:
    try:
        (directory / ".snakemake").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        advice = shortage(error) or "Choose another with --directory."
        raise InputError(f"Cannot write to {directory} ({error.strerror}). {advice}") from None
    if message := lack_of_space(directory / ".snakemake"):
        raise InputError(f"Cannot write to {directory}. {message}")


def _environment(directory: Path, quiet: bool) -> dict[str, str]:
    # Jobs and cluster commands must find this environment's programs, whether or not it is activated.
    changes = {"PATH": os.pathsep.join([str(Path(sys.executable).parent), os.getenv("PATH", "")])}
    # Snakemake and Matplotlib keep caches under the home directory, which containers and clusters often lock.
    for variable, default in (("XDG_CACHE_HOME", "~/.cache"), ("XDG_CONFIG_HOME", "~/.config")):
        if not _writable(Path(os.getenv(variable) or os.path.expanduser(default))):  # noqa: PTH111 (never raises)
            spare = "XDG_CACHE_HOME" if variable == "XDG_CACHE_HOME" else "MPLCONFIGDIR"
            changes[spare] = str((directory / ".snakemake" / "cache").resolve())
    return changes | {QUIET: "1" * quiet}


def _writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK)
