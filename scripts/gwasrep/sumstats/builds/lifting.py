"""Move positions from one genome build to another, with a UCSC chain file."""

import tempfile
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from liftover import ChainFile

from gwasrep.errors import InputError
from gwasrep.stats.types import Bools, Ints
from gwasrep.sumstats.builds import telling
from gwasrep.sumstats.variants import alleles
from gwasrep.sumstats.variants.coded import Coded
from gwasrep.sumstats.variants.table import Variants
from gwasrep.text import cells, lines

_AT_ONCE = 256  # positions. The answers are Python objects, and more at once would keep waking the garbage collector
_CHAIN_NAMES = {"MT": "M"}


class Lifter:
    """Lifts from the build `source` to the build `target`."""

    def __init__(self, path: Path, source: str, target: str) -> None:
        self.source, self.target = source, target
        with tempfile.NamedTemporaryFile() as plain:  # our reader knows every compression, and reports damage
            plain.write(b"".join(lines.blocks(path)).replace(b" \n", b"\n") + b"\n")
            plain.flush()
            try:
                self._chains = ChainFile(plain.name, one_based=True)
            except (ValueError, RuntimeError, IndexError) as error:
                raise InputError(f"{path}: this is not a UCSC chain file ({error}). Correct `chain`.") from None
        if not len(self._chains):
            raise InputError(f"{path}: this is not a UCSC chain file, as it holds no chain. Correct `chain`.")
        self._require_direction(path)

    def _require_direction(self, path: Path) -> None:
        """A chain for the other direction also lifts most positions, but to the wrong place."""
        known = telling.landmarks()
        forward, backward = (
            int((self.lift(known[one])[0].site == known[other].site).sum())
            for one, other in ((self.source, self.target), (self.target, self.source))
        )
        if backward > forward:
            raise InputError(
                f"{path}: this chain lifts from {self.target} to {self.source}, and the study needs the reverse. "
                "Name the other chain file, or remove `chain` to have it downloaded."
            )

    def lift(self, rows: Variants) -> tuple[Variants, Bools]:
        """The rows on the target build, and which were lost. A row without a position has nothing to lose.

        A position is lost if it has no image or several, or lands on an unplaced or alternate contig. So is an
        indel where the strand is reversed: its first base would have to be looked up in the genome.
        """
        found, chrom, pos, reverse = self._images(rows)
        found &= chrom.array(lambda name: name is not None and "_" not in name, bool)
        turned = np.flatnonzero(found & reverse)
        spelled = rows.alleles[turned]
        found[turned] = spelled.array(lambda given: len(set(map(len, given.bases))) <= 1, bool)
        pos[turned] -= spelled.array(lambda given: max(map(len, given.bases), default=1) - 1, pos.dtype)
        lifted = replace(
            rows,
            # An identifier such as 1:12345:A:G would go on showing the old position.
            text=pc.if_else(pa.array(rows.has_identifier), rows.text, cells.NO_TEXT),
            chrom=chrom,
            pos=pos,
            has_site=found,
            alleles=rows.alleles.replaced(turned, spelled.map(alleles.flipped)),
        )
        return lifted, rows.has_site & ~found

    def _images(self, rows: Variants) -> tuple[Bools, Coded[str | None], Ints, Bools]:
        """Where a position has exactly one image: its chromosome and position, and whether its strand is reversed."""
        order = np.flatnonzero(rows.has_site)
        order = order[np.argsort(rows.chrom.codes[order], kind="stable")]
        counts: list[int] = []
        images: list[str | int] = []  # contig, position and strand of each image, end to end
        for same in np.split(order, np.flatnonzero(np.diff(rows.chrom.codes[order])) + 1) if len(order) else ():
            name = str(rows.chrom.values[rows.chrom.codes[same[0]]])
            query = self._chains[name if name in self._chains else _CHAIN_NAMES.get(name, name)].__getitem__
            positions = rows.pos[same].tolist()
            for start in range(0, len(positions), _AT_ONCE):
                answers = list(map(query, positions[start : start + _AT_ONCE]))
                counts += map(len, answers)
                images += chain.from_iterable(chain.from_iterable(answers))
        count = np.array(counts, dtype=np.int64)
        single, image = order[count == 1], (np.cumsum(count) - 1)[count == 1]

        found, reverse = np.zeros(len(rows), dtype=bool), np.zeros(len(rows), dtype=bool)
        pos = np.zeros(len(rows), dtype=np.int32)
        found[single] = True
        pos[single] = np.array(images[1::3], dtype=np.int32)[image]
        reverse[single] = cells.as_numpy(pc.equal(pa.array(images[2::3], pa.string()), "-"))[image]
        contigs = Coded.from_text(pa.array(images[0::3], pa.string())).map(lambda name: cells.chromosome(name or ""))
        nowhere: Coded[str | None] = Coded.constant(None, len(rows))
        return found, nowhere.replaced(single, contigs[image]), pos, reverse
