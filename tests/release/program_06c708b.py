"""A user's program, written against release 06c708b. It uses every documented function and argument.

Run it in the stored folder. It prints its results as JSON, and `program.json` is what that release printed.
"""

import json

import numpy as np
import pandas as pd

import gwasrep

METHODS = (
    "efilter_b", "efilter_c", "adafilter", "adafilter_inflated", "epch", "bonferroni", "simes", "fisher", "cauchy",
    "cofilter", "cofilter_adaptive", "parfilter",
)  # fmt: skip


def columns(table):
    return table.head(40).astype(object).where(table.notna(), None).to_dict("list")


def described(result):
    adjusted = [None if np.isnan(value) else value for value in result.adjusted[:40]]
    return {"rows": np.flatnonzero(result.rejected).tolist(), "adjusted": adjusted, "tuned": [result.kappa, result.tau]}


studies = [
    gwasrep.read_sumstats("local.csv", "panel.tsv", {"p": "P_main"}),
    gwasrep.read_sumstats(path="other.tsv", panel="panel.tsv", columns=None),
    gwasrep.read_sumstats("third.tsv"),
]
p = 10 ** -pd.concat([study.set_index(["rsid", "chrom", "pos"]).neglog10p for study in studies], axis=1).sort_index()
complete = p.dropna()
found = p.index[gwasrep.replicate(p, 2).rejected].to_frame(index=False)
genes = gwasrep.map_genes(found, "genes.tsv")
blocks = complete.index.get_level_values("chrom")
try:
    gwasrep.replicate(p, 9)
except gwasrep.InputError as error:
    refused = isinstance(error, ValueError)

results = {
    "read_sumstats": [columns(study) for study in studies],
    "attrs": [{key: study.attrs[key] for key in ("rows", "dropped", "columns", "warnings")} for study in studies],
    "methods": {method: described(gwasrep.replicate(complete, 2, method, 0.05)) for method in METHODS},
    "by position": described(gwasrep.replicate(p.to_numpy(), 3, "efilter_c", 1, "pfer", 0.2)),
    "by name": described(gwasrep.replicate(p=p, r=2, method="epch", alpha=0.1, error="fwer", kappa=[0.05, 0.3])),
    "tau": described(gwasrep.replicate(p, 2, "cofilter", tau=[0.1, 0.5])),
    "map_genes": [columns(genes), columns(gwasrep.map_genes(variants=found, genes="genes.tsv", window=0))],
    "enrich": columns(gwasrep.enrich(genes=genes.gene, library="pathways.gmt")),
    "cfdr": [
        gwasrep.cfdr(complete.iloc[:, 0], complete.iloc[:, 1], blocks)[:40].tolist(),
        gwasrep.cfdr(p=complete.iloc[:, 0], q=complete.iloc[:, 1], blocks=blocks, adjusted=False)[:40].tolist(),
    ],
    "InputError": refused,
}
print(json.dumps(results))
