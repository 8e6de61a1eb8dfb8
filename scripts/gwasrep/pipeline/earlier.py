"""The folder `earlier/`: outputs that a config no longer makes, and outputs that were changed after they were made."""

import filecmp
import re
import shutil
from collections.abc import Iterable, Iterator
from itertools import count
from pathlib import Path

from gwasrep.pipeline.outputs import staged
from gwasrep.stats.methods import METHODS

_TEST = rf"({'|'.join(METHODS)})\.r\d+"
_RULES = (
    r"(read_study\.[\w-]+|read_panel|read_genes|choose_build|annotate|enrich|cfdr|versus_paper|versus_truth|demo_data)"
)
# Every file that one config makes and another does not. Any other file in the folder is the user's own.
_OPTIONAL = re.compile(
    "|".join(
        [
            rf"(discoveries|loci|enrichment)/{_TEST}\.tsv",
            rf"genes/{_TEST}\.txt",
            r"(table5_loci|table6_pathways|pathway_loci|enrichment_by_locus|versus_paper|versus_truth)\.tsv",
            r"cfdr/(v_values|discoveries)\.tsv",
            r"figures/(manhattan|regional|pathways)\.(png|pdf)",
            rf"logs/{_RULES}\.log",
            rf"benchmarks/{_RULES}\.tsv",
        ]
    )
)


def move_to_earlier(results: Path, current: Iterable[str | Path]) -> list[Path]:
    """Move to `earlier/` each output of ours that is not among `current`. Returns where they now are."""
    keep = {Path(path) for path in current}
    moved = []
    for path in sorted([*results.glob("*.*"), *results.glob("*/*.*")]):
        name = path.relative_to(results)
        if path not in keep and _OPTIONAL.fullmatch(name.as_posix()):
            target = next(place for place in _places(results, name) if not place.exists())
            target.parent.mkdir(parents=True, exist_ok=True)
            moved.append(path.rename(target))
            if not any(path.parent.iterdir()) and not path.parent.is_symlink():
                path.parent.rmdir()
    return moved


def copy_to_earlier(results: Path, path: Path) -> Path | None:
    """Keep a copy of an output that is about to be made again. Returns where, or None if there is one already."""
    places = _places(results, path.relative_to(results))
    target = next(place for place in places if not place.exists() or filecmp.cmp(place, path, shallow=False))
    if target.exists():
        return None
    target.parent.mkdir(parents=True, exist_ok=True)
    with staged([target]) as temporary:
        shutil.copy2(path, temporary[target])
    return target


def _places(results: Path, name: Path) -> Iterator[Path]:
    """earlier/name.tsv, and then name.2.tsv, name.3.tsv …"""
    path = results / "earlier" / name
    return (path if number == 1 else path.with_suffix(f".{number}{path.suffix}") for number in count(1))
