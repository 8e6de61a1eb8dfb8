"""Run a rule's script: pass its `main` the rule's files and params by name, keep its log, and write its receipt."""

import gc
import inspect
import logging
import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Protocol

from gwasrep.errors import DamagedFile, InputError, shortage
from gwasrep.findings import Finding
from gwasrep.pipeline import logs
from gwasrep.pipeline.outputs import Folder, staged
from gwasrep.pipeline.receipts import Receipt, as_list, require_same_inputs, settings_hash
from gwasrep.pipeline.reruns import code_in
from gwasrep.pipeline.stamps import Stamp
from gwasrep.sources.damaged import mark_damaged

log = logging.getLogger("gwasrep")

Main = Callable[..., Iterable[Finding] | None]
Paths = dict[str, list[Path]]  # a rule's inputs or outputs, by name


class Job(Protocol):
    """The parts of Snakemake's `snakemake` object that are used."""

    input: Mapping[str, str | list[str]]
    output: Mapping[str, str | list[str]]
    params: Mapping[str, object]
    log: list[str]


def run(main: Main) -> None:
    """Call `main` for the job that Snakemake has put among the script's globals.

    Each argument of `main` is the input, output or param of that name. A file arrives as its annotation says:
    `Path`, `Path | None` or `list[Path]`. An output arrives under a temporary name, with its own folder and suffix.
    `main` returns its findings, if it makes any. Bad input ends the job with a plain message; only a bug leaves a
    traceback.
    """
    job: Job = main.__globals__["snakemake"]
    inputs, outputs = (
        {name: list(map(Path, as_list(files))) for name, files in named.items()} for named in (job.input, job.output)
    )
    params = dict(job.params.items())
    try:
        logs.start(job.log[0])
        if "receipt" in outputs:
            _run_with_receipt(main, inputs, outputs, params)
        else:  # a download, which keeps its own partial file so that it can resume
            main(**_arguments(main, inputs | outputs, params))
    except Exception as error:
        _log_failure(error)
        sys.exit(1)
    log.info(logs.FINISHED)
    gc.freeze()  # or Python looks for garbage on its way out, which is a tenth of a short job


def _run_with_receipt(main: Main, inputs: Paths, outputs: Paths, params: Mapping[str, object]) -> None:
    (receipt,), code = outputs.pop("receipt"), code_in(inputs.pop("trigger")[0])
    folder = Folder(receipt, Path(main.__globals__["__file__"]).stem)
    folder.before_job()
    settings, read = settings_hash(params), {name: list(map(_stamp, paths)) for name, paths in inputs.items()}
    with staged(path for paths in outputs.values() for path in paths) as temporary:
        to_write = {name: [temporary[path] for path in paths] for name, paths in outputs.items()}
        findings = list(main(**_arguments(main, inputs | to_write, params)) or ())
        for finding in findings:
            log.info("(%s) %s", finding.kind.severity, finding)  # a terminal gets each once, at the end of the run
        _require_unchanged(stamp for stamps in read.values() for stamp in stamps)
        if folder.is_last_job:
            require_same_inputs(inputs.get("receipts", ()))
        _restore_names(temporary)
    made = {str(path.relative_to(folder.path)): Stamp.of(path, afresh=True) for path in temporary}
    Receipt(settings, read, findings, code, made).save(receipt)
    folder.after_job()


def _log_failure(error: Exception) -> None:
    if message := shortage(error):  # first, as a reader may have taken it for a fault in its file
        log.error("%s", error if message in str(error) else message)
    elif isinstance(error, InputError):
        next_step = mark_damaged(error.path) if isinstance(error, DamagedFile) and error.path else ""
        log.error("%s", f"{error} {next_step}".strip())
    else:
        log.error("The job failed unexpectedly.", exc_info=error)


def _stamp(path: Path) -> Stamp:
    try:
        return Stamp.of(path, afresh="work" not in path.parts[2:3])
    except OSError as error:
        raise InputError(f"{path}: cannot open the file ({error.strerror}). Check the path.") from None


def _arguments(main: Main, files: Paths, params: Mapping[str, object]) -> dict[str, object]:
    arguments: dict[str, object] = {}
    for name, parameter in inspect.signature(main).parameters.items():
        if name in files:
            arguments[name] = files[name] if parameter.annotation == list[Path] else next(iter(files[name]), None)
        elif name in params:
            arguments[name] = params[name]
    return arguments


def _require_unchanged(stamps: Iterable[Stamp]) -> None:
    for stamp in stamps:
        if not stamp.matches(stamp.path):
            raise InputError(f"{stamp.path} changed while it was being read. Run again once it is complete.")


def _restore_names(temporary: Mapping[Path, Path]) -> None:
    """A text for people may name another output, as the summary names the report."""
    for written in (path for path in temporary.values() if path.suffix == ".txt"):
        text = written.read_bytes()
        for path, stand_in in temporary.items():
            text = text.replace(stand_in.name.encode(), path.name.encode())
        written.write_bytes(text)
