"""Draw the simulations' figures."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from gwasrep import plotting
from gwasrep.pipeline.job import run
from gwasrep.simulate import paper_figures as draw
from gwasrep.simulate.regions import RHOS, regions

_BY_SHAPE = {
    8: ("1", "pfer"), 9: ("3", "pfer"), 10: ("4", "pfer"), 11: ("5", "pfer"),
    12: ("1", "fdr"), 13: ("3", "fdr"), 14: ("4", "fdr"), 15: ("5", "fdr"),
}  # fmt: skip


def main(
    *, cells: Path, figure5: Path, scenario5_text: Path, seed: int, names: list[str], png: list[Path], pdf: list[Path]
) -> None:
    tables = (pd.read_csv(path, sep="\t", dtype={"scenario": str}) for path in (cells, figure5, scenario5_text))
    with plotting.styled():
        for name, figure in _figures(*tables, seed=seed):
            plotting.save(figure, [str(paths[names.index(name)]) for paths in (png, pdf)])


def _figures(
    cells: pd.DataFrame, curves: pd.DataFrame, versions: pd.DataFrame, *, seed: int
) -> Iterator[tuple[str, Figure]]:
    parts = dict(list(cells.groupby(["scenario", "error"])))
    draws = [regions(rho, seed) for rho in RHOS]
    yield "figure1", draw.toy_study(parts["figure1", "fdr"])
    yield "figure3", draw.false_discoveries(draws)
    yield "figure4", draw.true_discoveries(draws)
    yield "figure5", draw.kappa_star(curves)
    yield "figure6", draw.common_subjects(parts["2", "fdr"])
    yield "figure7", draw.common_subjects(parts["2", "pfer"])
    for number, key in _BY_SHAPE.items():
        yield f"figure{number}", draw.by_shape(parts[key])
    yield "scenario5_text", draw.scenario5_versions(versions)


if __name__ == "__main__":
    run(main)
