"""The `gwasrep` command: the workflow from an installed package, anywhere."""

import argparse
import os
import sys
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from gwasrep import __version__, paths
from gwasrep.errors import InputError


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gwasrep", description="Find the variants that replicate in at least r of n GWAS that share participants."
    )
    parser.add_argument("--version", action="version", version=f"gwasrep {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    epilog = "Further arguments go to Snakemake: a target, --dry-run, --config alpha=0.05, --profile slurm."
    for name, text in (("demo", "run offline on five simulated studies"), ("run", "run on the studies of a config")):
        command = commands.add_parser(name, help=text, description=text, epilog=epilog, allow_abbrev=False)
        if name == "run":
            command.add_argument(
                "config", type=Path, metavar="CONFIG", help="a YAML file, or 'paper' for the LDL-C one"
            )
        command.add_argument("-d", "--directory", type=Path, default=Path(), help="where results/ goes (default: here)")
        command.add_argument("-c", "--cores", default="all", help="how many to use (default: all)")
    text = "write a config for your studies, and show the columns found in each"
    init = commands.add_parser("init", help=text, description=text)
    init.add_argument("files", nargs="+", type=Path, metavar="FILE", help="two or more files of summary statistics")
    init.add_argument("-o", "--output", type=Path, default=Path("gwasrep.yaml"), help="default: %(default)s")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    options, further = parser.parse_known_args(arguments)
    try:
        if options.command != "init":
            return _run(options, further)
        if further:
            parser.error(f"unrecognized arguments: {' '.join(further)}")
        return _init(options.files, options.output)
    except InputError as error:
        print(error, file=sys.stderr)
        return 1


def _init(files: list[Path], output: Path) -> int:
    from gwasrep.config.starter import starter_config

    text, found, readable = starter_config(files, output)
    print(found)
    try:
        with output.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise InputError(f"{output} was not written ({error.strerror}). Choose another name with --output.") from None
    print(f"\nWrote {output}. {'Check it' if readable else 'Mend what is marked TO FIX'}, then: gwasrep run {output}")
    return 0 if readable else 1


def _run(options: argparse.Namespace, further: list[str]) -> int:
    import subprocess

    from gwasrep.config.document import read_document

    config = paths.DEMO_CONFIG if options.command == "demo" else options.config
    if config == Path("paper") and not config.is_file():
        config = paths.PAPER_CONFIG
    read_document(config)  # Snakemake reads it first, and words a fault in the YAML less well
    for i, (flag, value) in enumerate(pairwise(further)):
        if flag == "--profile" and not Path(value).exists() and (paths.PROFILES / value).is_dir():
            further[i + 1] = str(paths.PROFILES / value)

    summary = options.directory / "results" / "demo" / "summary.txt"
    before = summary.stat().st_mtime_ns if options.command == "demo" and summary.exists() else None
    ours = ["--configfile", config.resolve(), "--snakefile", paths.SNAKEFILE, "--directory", options.directory]
    # Jobs and cluster commands must find this environment's programs, whether or not it is activated.
    environment = os.environ | {"PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])}
    command = [sys.executable, "-m", "snakemake", *ours, "--cores", options.cores, *further]
    with subprocess.Popen(command, env=environment) as process:
        while process.returncode is None:
            try:
                process.wait()
            except KeyboardInterrupt:  # Snakemake got it too, and is cancelling its jobs
                continue
    if process.returncode == 0 and summary.exists() and summary.stat().st_mtime_ns == before:
        print(summary.read_text(encoding="utf-8"))  # nothing was to be done, so the workflow printed nothing
    return process.returncode
