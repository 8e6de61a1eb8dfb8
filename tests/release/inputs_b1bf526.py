"""The simulated files and the configs of a user of release b1bf526, with the keys that it added.

The files have none of the faults that later releases correct. No SNP is A/T or C/G, each p is that of beta/se, every
study gives N, no z² is over 80, each variant has one LD score, and each gene has one row.
"""

import gzip

import numpy as np
import pandas as pd
import yaml
from scipy import stats

from tests.support import gene_tables

RUNS = {"configs/given.yaml": [], "configs/measured.yaml": ["replicate"], "configs/expression.yaml": []}
SHIFT = 700  # bases from the simulated GRCh37 to the simulated GRCh38


def write_inputs(folder, providers):
    for name in ("data", "configs"):
        (folder / name).mkdir()
    _write_variants(folder / "data", providers)
    for seed, save in enumerate([gene_tables.deseq2, gene_tables.limma, gene_tables.edger]):
        study = gene_tables.made_up_study(seed, size=240, signals=20)[: 240 - 10 * seed]
        save(study, folder / f"data/{save.__name__}.txt")
    sets = [[f"Simulated pathway {i}", "", *(f"G{j}" for j in range(i, 90, 2 + i))] for i in range(3)]
    (folder / "data/pathways.gmt").write_text("".join("\t".join(cells) + "\n" for cells in sets))

    parts = {"name": "parts", "source": ["../data/parts.chr1.tsv", "../data/parts.chr2.tsv"]}
    web = {"name": "web", "source": "http://files.invalid/web.tsv.gz", "inflation": 1.05}
    lifted = {"name": "lifted", "source": "../data/lifted.chr*.tsv", "build": "hg38"}
    lifted["columns"] = {"eaf": "share", "n": "people", "info": "quality"}
    given = {
        "name": "given", "build": "GRCh37", "studies": [parts, web, lifted], "chain": "../data/shift.chain",
        "overlap": [
            {"studies": ["parts", "web"], "correlation": 0.3, "se": 0.02},
            {"studies": ["lifted", "parts"], "correlation": 0},
            {"studies": ["web", "lifted"], "correlation": 0},
        ],
        "filters": {"maf": 0.02, "info": 0.5, "n": 0.67, "exclude": ["2:3000000-3500000"]},
        "genes": "../data/genes.tsv", "pathways": "../data/pathways.gmt", "locus_distance": 100_000,
        "methods": ["adafilter_overlap", "efilter_b"], "r": [2], "direction": "same", "missing": "keep",
    }  # fmt: skip
    measured = {
        "name": "measured", "studies": [parts, web], "ld_scores": "../data/scores.*.l2.ldscore",
        "methods": ["adafilter_overlap", "bonferroni"],
    }  # fmt: skip
    expression = {
        "name": "expression", "features": "genes", "missing": "keep", "direction": "same", "r": [2],
        "studies": [
            {"name": "deseq2", "source": "../data/deseq2.txt"},
            {"name": "limma", "source": "../data/limma.txt", "inflation": 1.1},
            {"name": "edger", "source": "../data/edger.txt", "columns": {"id": "genes"}},
        ],
        "methods": ["adafilter", "adafilter_overlap"], "pathways": "../data/pathways.gmt",
    }  # fmt: skip
    for config in (given, measured, expression):
        text = yaml.safe_dump(config | {"relative_to": "config", "simulated": True}, sort_keys=False)
        (folder / f"configs/{config['name']}.yaml").write_text(text)


def _write_variants(data, providers):
    rng, size = np.random.default_rng(0), 2200
    row = np.arange(size)
    scores = rng.choice([5, 20, 40, 80, 160], size)
    z = rng.multivariate_normal([0, 0, 0], [[1, 0.3, 0], [0.3, 1, 0], [0, 0, 1]], size)
    z += rng.normal(size=(size, 1)) * np.sqrt(scores / 300)[:, None]
    z[::50] += rng.choice([-1, 1], (44, 1)) * rng.choice([0, 4, 5], (44, 3))
    z = z.clip(-8.5, 8.5).round(1)  # few distinct values keep the archive small
    variants = pd.DataFrame(
        {"SNP": [f"rs{9_000_000_001 + i}" for i in row], "CHR": 1 + row // 1100, "BP": 10_000 + row % 1100 * 15_000}
    ).assign(A1=np.where(row % 3, "A", "C"), A2=np.where(row % 3, "G", "T"))
    others = {"EAF": np.where(row % 41 == 1, 0.01, 0.3), "N": np.where(row % 43 == 1, 1000, 2500), "INFO": 0.9}
    parts, web, lifted = (
        variants.assign(BETA=(own / 50).round(3), SE=0.02, P=2 * stats.norm.sf(np.abs(own)), **others)[
            row % 59 != i + 1
        ]
        for i, own in enumerate(z.T)
    )
    lifted = lifted.assign(BP=lifted.BP + SHIFT, INFO=np.where(lifted.index % 47 == 1, 0.3, 0.9))
    lifted = lifted.drop(columns="SNP").rename(columns={"EAF": "share", "N": "people", "INFO": "quality"})
    ld = variants[["CHR", "SNP", "BP"]].assign(L2=scores)
    for name, table in (("parts.chr{}.tsv", parts), ("lifted.chr{}.tsv", lifted), ("scores.{}.l2.ldscore", ld)):
        for chrom, rows in table.groupby("CHR"):
            rows.to_csv(data / name.format(chrom), sep="\t", index=False)
    swapped = web.assign(A1=web.A2, A2=web.A1, BETA=-web.BETA, EAF=1 - web.EAF)
    providers.files["/web.tsv.gz"] = gzip.compress(swapped.to_csv(sep="\t", index=False).encode())

    length, end = 20_000_000, 20_000_000 + SHIFT
    chain = f"chain 1 chr{{0}} {end} + {SHIFT} {end} chr{{0}} {length} + 0 {length} {{0}}\n{length}\n\n"
    (data / "shift.chain").write_text(chain.format(1) + chain.format(2))
    sites = variants[::10]
    genes = {
        "symbol": [f"G{i}" for i in range(len(sites))],
        "chrom": sites.CHR,
        "start": sites.BP,
        "end": sites.BP + 900,
    }
    pd.DataFrame(genes).to_csv(data / "genes.tsv", sep="\t", index=False)
