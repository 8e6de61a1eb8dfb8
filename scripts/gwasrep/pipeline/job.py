"""Run a rule's script: pass its `main` the rule's files and params by name, keep its log, and write its receipt."""

import inspect
import logging
import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Protocol

from gwasrep.errors import DamagedFile, InputError
from gwasrep.findings import Finding, Kind
from gwasrep.pipeline import logs
from gwasrep.pipeline.receipts import Receipt, as_list, settings_hash
from gwasrep.pipeline.stamps import Stamp
from gwasrep.sources.damaged import mark_damaged

log = logging.getLogger("gwasrep")


class Job(Protocol):
    """The parts of Snakemake's `snakemake` object that are used."""

    input: Mapping[str, str | list[str]]
    output: Mapping[str, str | list[str]]
    params: Mapping[str, object]
    log: list[str]


def run(main: Callable[..., Iterable[Finding] | None]) -> None:
    """Call `main` for the job that Snakemake has put among the script's globals.

    Each argument of `main` is the input, output or param of that name. A file arrives as its annotation says:
    `Path`, `Path | None` or `list[Path]`. It returns its findings, if it makes any.
    Bad input ends the job with a plain message; only a bug leaves a traceback.
    """
    job: Job = main.__globals__["snakemake"]
    inputs = {name: as_list(files) for name, files in job.input.items() if name != "trigger"}
    outputs = {name: as_list(files) for name, files in job.output.items()}
    params = dict(job.params.items())
    receipt = outputs.pop("receipt", None)
    warnings = logs.start(job.log[0])
    try:
        settings = settings_hash(Path(main.__globals__["__file__"]).stem, params)
        stamps = {name: [_stamp(path) for path in paths] for name, paths in inputs.items()}
        findings = list(main(**_arguments(main, inputs | outputs, params)) or ())
        logged = [Kind("warning", "note")(message) for message in dict.fromkeys(warnings)]
        for finding in findings:
            log.log(logging.INFO if finding.kind.severity == "note" else logging.WARNING, "%s", finding)
        _require_unchanged(stamp for named in stamps.values() for stamp in named)
    except InputError as error:
        next_step = mark_damaged(error.path) if isinstance(error, DamagedFile) and error.path else ""
        log.error("%s", f"{error} {next_step}".strip())
        sys.exit(1)
    except Exception:
        log.exception("The job failed unexpectedly.")
        sys.exit(1)
    if receipt:
        Receipt(settings, stamps, findings + logged).save(receipt[0])


def _stamp(path: str) -> Stamp:
    try:
        return Stamp.of(path, afresh="work" not in Path(path).parts[2:3])
    except OSError as error:
        raise InputError(f"{path}: cannot open the file ({error.strerror}). Check the path.") from None


def _arguments(
    main: Callable[..., Iterable[Finding] | None], files: Mapping[str, list[str]], params: Mapping[str, object]
) -> dict[str, object]:
    arguments: dict[str, object] = {}
    for name, parameter in inspect.signature(main).parameters.items():
        if name in files:
            paths = [Path(path) for path in files[name]]
            if parameter.annotation == list[Path]:
                arguments[name] = paths
            else:
                arguments[name] = paths[0] if paths else None
        elif name in params:
            arguments[name] = params[name]
    return arguments


def _require_unchanged(stamps: Iterable[Stamp]) -> None:
    for stamp in stamps:
        if not stamp.matches(stamp.path):
            raise InputError(f"{stamp.path} changed while it was being read. Run again once it is complete.")
