# Find the gwasrep library, for this file and for the jobs.

import os
import sys
from importlib.util import find_spec
from pathlib import Path

VERSION = "0.3.0"


def stop(message):
    """Exit with the message alone. Any exception would bring a traceback with it."""
    print(f"\n{message}\n", file=sys.stderr)
    sys.exit(1)


# In a clone, the library beside the workflow goes ahead of any other copy.
SCRIPTS = Path(str(workflow.current_basedir)).parents[1] / "scripts"
if (SCRIPTS / "gwasrep").is_dir():
    sys.path.insert(0, str(SCRIPTS))
    os.environ.update(PYTHONPATH=os.pathsep.join(filter(None, [str(SCRIPTS), os.getenv("PYTHONPATH")])))

INSTALL = "Run `pip install .` in a clone of gwasrep at this version, in the environment that has Snakemake."
if not find_spec("gwasrep"):
    stop(f"This workflow needs its Python package, gwasrep {VERSION}, which is not installed. {INSTALL}")

from gwasrep import __version__ as installed_version

if installed_version != VERSION:
    stop(f"This workflow is gwasrep {VERSION}, but the installed package is {installed_version}. {INSTALL}")
