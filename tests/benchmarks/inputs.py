"""Large simulated studies in the providers' layouts."""

import numpy as np
import pandas as pd
from scipy import stats

from gwasrep.simulate.providers import write_study

PANEL = 1_200_000
_PART = 400_000
_BASES = np.array([["A", "G"], ["G", "A"], ["C", "T"], ["T", "C"], ["A", "C"], ["G", "T"]])
_SLOTS = 50  # places for variants from one panel variant to the next


def variants(slots):
    """The variants in the given places of a genome of 3 billion bases. Every 50th place is on the panel."""
    per_chromosome = PANEL * _SLOTS // 22 + 1
    scrambled = slots * 48271 % (2**31 - 1)
    table = {
        "rsid": "rs"
        + pd.Series(1 + scrambled % 1_500_000_000 + (scrambled >= 1_500_000_000) * 1_500_000_000).astype("str"),
        "chrom": 1 + slots // per_chromosome,
        "pos": 10_000 + slots % per_chromosome * 50 + scrambled % 50,
        "ref": pd.Series(_BASES[:, 0]).take(scrambled % 6).array,
        "alt": pd.Series(_BASES[:, 1]).take(scrambled % 6).array,
    }
    return pd.DataFrame(table)


def write_panel(path):
    panel = variants(np.arange(PANEL) * _SLOTS).set_axis(["rsid", "#CHROM", "POS", "A2", "A1"], axis=1)
    panel[["rsid", "A1", "A2", "#CHROM", "POS"]].to_csv(
        path, sep="\t", index=False, compression={"method": "gzip", "compresslevel": 1}
    )
    return path


def write(path, layout, rows, one_in, seed=0, private=0, panel_z=None):
    """A study of `rows` rows, one in `one_in` of them on the panel. One variant in 100 has an effect.

    Of each `one_in` rows, `private` are of variants that a study with another seed lacks. `panel_z` replaces the
    z-scores of the panel's variants, and gives a variant the same standard error in every study.
    """
    rng = np.random.default_rng(seed)
    anchors = np.linspace(0, PANEL - 1, -(-rows // one_in)).astype(np.int64)

    def parts():
        for start in range(0, rows, _PART):
            row = np.arange(start, min(start + _PART, rows))
            slots = anchors[row // one_in] * _SLOTS + row % one_in
            slots += (row % one_in >= one_in - private) * private * seed
            part = variants(slots)
            if layout == "glgc":  # as in the real file, some rows have no rsID
                part["rsid"] = part["rsid"].mask((rng.random(len(row)) < 0.05) & (row % one_in > 0))
            part["z"] = rng.standard_normal(len(row)) + 5 * (slots // _SLOTS % 1000 < 10)
            if panel_z is not None:
                part["z"] = part["z"].mask(slots % _SLOTS == 0, panel_z[slots // _SLOTS])
                part["se"] = 0.004 / np.sqrt(0.02 + slots % 4801 / 10_000)
            yield part

    write_study(path, layout, parts(), rng)
    return path


def write_ten_columns(path, rows):
    """A study as fastGWA writes it, gzipped."""
    rng = np.random.default_rng(0)
    sites = variants(np.linspace(0, PANEL * _SLOTS - 1, rows).astype(np.int64))
    z, se = rng.standard_normal(rows), 0.004 / np.sqrt(rng.uniform(0.02, 0.5, rows))
    table = sites[["chrom", "rsid", "pos", "alt", "ref"]].set_axis(["CHR", "SNP", "POS", "A1", "A2"], axis=1)
    table = table.assign(N=rng.integers(400_000, 450_000, rows), AF1=rng.random(rows), BETA=z * se, SE=se)
    table.assign(P=2 * stats.norm.sf(np.abs(z))).to_csv(
        path, sep="\t", index=False, float_format="%.6g", compression={"method": "gzip", "compresslevel": 1}
    )
    return path


def write_annotation(folder):
    """60,000 genes and 2,000 pathways."""
    rng = np.random.default_rng(0)
    genes = variants(np.arange(60_000) * 1000).assign(symbol=[f"SIM{i}" for i in range(60_000)])
    genes.assign(start=genes["pos"], end=genes["pos"] + 30_000)[["symbol", "chrom", "start", "end"]].to_csv(
        folder / "genes.tsv", sep="\t", index=False
    )
    sets = [
        "\t".join([f"Simulated pathway {i}", "", *genes["symbol"].sample(60, random_state=rng)]) for i in range(2000)
    ]
    (folder / "pathways.gmt").write_text("\n".join(sets))
    return {"genes": "genes.tsv", "pathways": "pathways.gmt"}
