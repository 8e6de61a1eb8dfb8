"""The simulated files and the configs of a user of release 06c708b."""

import gzip
import hashlib

import numpy as np
import pandas as pd
import yaml
from scipy import stats

RUNS = {"stored.yaml": [], "signed.yaml": ["annotate"]}  # each config, and its targets


def write_inputs(folder, providers):
    rng, size = np.random.default_rng(0), 500
    row = np.arange(size)
    z = rng.multivariate_normal([0, 0, 0], [[1, 0.3, 0], [0.3, 1, 0], [0, 0, 1]], size)
    z[:40] += rng.choice([-1, 1], (40, 1)) * rng.choice([0, 4, 6, 7], (40, 3))
    variants = pd.DataFrame(
        {"SNP": [f"rs{9_000_000_001 + i}" for i in row], "CHR": 1 + row % 2, "BP": 10_000 + row // 2 * 60_000}
    ).assign(A1=np.where(row % 3, "A", "C"), A2=np.where(row % 3, "G", "T"))
    a, b, c = (
        variants.assign(BETA=column / 50, SE=0.02, P=2 * stats.norm.sf(np.abs(column)))[rng.random(size) < 0.97]
        for column in z.round(4).T
    )
    a.rename(columns={"P": "P_main"}).assign(P_other=0.5).to_csv(folder / "local.csv", index=False)
    b.assign(A1=b.A2, A2=b.A1, BETA=-b.BETA).to_csv(folder / "other.tsv", sep="\t", index=False)
    c.drop(columns=["BETA", "SE"]).assign(Z=c.BETA / c.SE).to_csv(folder / "third.tsv", sep="\t", index=False)
    variants[row % 10 != 7].to_csv(folder / "panel.tsv", sep="\t", index=False)
    genes = pd.DataFrame(
        {"symbol": [f"SIM{i}" for i in row], "chrom": variants.CHR, "start": variants.BP + row % 4 * 2000}
    )
    genes.assign(end=genes.start + 900).to_csv(folder / "genes.tsv", sep="\t", index=False)
    (folder / "symbols.tsv").write_text("symbol\tprev_symbol\nNEW1\tSIM1\nNEW2\tSIM2\n")
    sets = ["\t".join([f"Simulated pathway {i}", "", *genes.symbol[i : 150 : 2 + i]]) for i in range(4)]
    (folder / "pathways.gmt").write_text("\n".join(sets) + "\n")

    lines = ["##fileformat=VCFv4.2", "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tsimulated"]
    lines += [
        f"{v.CHR}\t{v.BP}\t{v.SNP}\t{v.A2}\t{v.A1}\t.\tPASS\t.\tES:SE:LP\t{v.BETA:.6f}:{v.SE}:{-np.log10(v.P):.6f}"
        for v in c.itertuples()
    ]
    providers.studies["sim-a-1"] = gzip.compress("\n".join([*lines, ""]).encode())
    served = providers.files["/other.tsv.gz"] = gzip.compress((folder / "other.tsv").read_bytes())
    providers.files["/panel.tsv"] = (folder / "panel.tsv").read_bytes()
    providers.libraries["Simulated"] = (folder / "pathways.gmt").read_bytes()
    checksum = f"md5:{hashlib.md5(served).hexdigest()}"
    common = {
        "studies": [
            {"name": "local", "source": "local.csv", "columns": {"p": "P_main"}},
            {"name": "from web", "source": "http://files.invalid/other.tsv.gz", "checksum": checksum},
            {"name": "2010", "source": "opengwas:sim-a-1"},
        ],
        "hosts": {"opengwas": "http://localhost", "enrichr": "http://enrichr.invalid"},
        "simulated": True,
    }
    stored = {
        "name": "stored", "panel": "http://files.invalid/panel.tsv", "genes": "genes.tsv", "symbols": "symbols.tsv",
        "pathways": "enrichr:Simulated", "enrichment": "local", "r": [2, 3], "alpha": 0.05, "error": "fdr",
        "methods": ["adafilter", "efilter_b", "bonferroni", "cofilter"], "kappa": [0.05, 0.1, 0.3], "tau": [0.1, 0.5],
        "locus_distance": 100_000, "table6": {"r": 2, "terms": ["Simulated pathway 2", "Simulated pathway 0"]},
        "cfdr": {"principal": "local", "conditional": ["2010"], "alpha": 0.1, "adjusted": False},
        "versus_paper": False, "replicates": 50, "seed": 3,
    }  # fmt: skip
    signed = {"name": "signed", "missing": "keep", "direction": "same", "error": "fwer"}
    for config in (stored, signed):
        (folder / f"{config['name']}.yaml").write_text(yaml.safe_dump(config | common, sort_keys=False))
