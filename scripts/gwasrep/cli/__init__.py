"""The `gwasrep` command: the workflow from an installed package, anywhere."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from gwasrep import __version__
from gwasrep.errors import InputError, shortage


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
        command.add_argument("--verbose", action="store_true", help="show Snakemake's own output")
    text = "write a config for your studies, and show the columns found in each"
    init = commands.add_parser("init", help=text, description=text)
    init.add_argument(
        "files",
        nargs="+",
        type=Path,
        metavar="FILE",
        help="one for each study; for a study in several files, a pattern in quotes such as 'ukb.chr*.gz'",
    )
    init.add_argument("-o", "--output", type=Path, default=Path("gwasrep.yaml"), help="default: %(default)s")
    text = "also use the public panel, genes, pathways and LD scores, which the first run downloads"
    init.add_argument("--references", action="store_true", help=text)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    options, further = parser.parse_known_args(arguments)
    try:
        if options.command != "init":
            from gwasrep.cli.run import run

            config = None if options.command == "demo" else options.config
            return run(config, options.directory, options.cores, options.verbose, further)
        if further:
            parser.error(f"unrecognized arguments: {' '.join(further)}")
        from gwasrep.cli.init import init

        return init(options.files, options.output, options.references)
    except KeyboardInterrupt:
        print("Stopped by Ctrl-C.", file=sys.stderr)
        return 130
    except InputError as error:
        print(error, file=sys.stderr)
        return 1
    except (OSError, MemoryError) as error:
        if not (message := shortage(error)):
            raise
        print(message, file=sys.stderr)
        return 1
