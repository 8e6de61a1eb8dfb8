"""Run the benchmarks: `python -m tests.benchmarks [NAME …]`. Exits 1 if a target is missed.

The full-size ones take minutes each, and case_study and no_panel need 10 GB of disk, so they run only when named.
"""

import sys
import tempfile
from importlib import import_module
from pathlib import Path

QUICK = ("replicate", "notebook", "reading", "lifting", "scaling", "cfdr", "report")
FULL_SIZE = (
    "simulations",
    "overlap_study",
    "cfdr_overlap",
    "many_studies",
    "case_study",
    "crossweight",
    "pathways",
    "no_panel",
)

missed = False
for name in sys.argv[1:] or QUICK:
    if name not in QUICK + FULL_SIZE:
        sys.exit(f"No benchmark is named {name}. Choose from: {', '.join(QUICK + FULL_SIZE)}.")
    print(f"\n{name}", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        for figure in import_module(f"tests.benchmarks.{name}").run(Path(folder)):
            print(f"  {figure}", flush=True)
            missed |= figure.missed
sys.exit(missed)
