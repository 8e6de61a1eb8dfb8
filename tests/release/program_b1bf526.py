"""A user's program, written against release b1bf526. It uses what that release added to the Python API.

Run it in the stored folder. It prints its results as JSON, and `program.json` is what that release printed.
"""

import json

import numpy as np
import pandas as pd

import gwasrep


def listed(values):
    return [None if np.isnan(value) else float(value) for value in np.asarray(values)[::25]]


def described(result):
    tuned = [result.kappa, result.tau]
    return {"rows": np.flatnonzero(result.rejected).tolist(), "adjusted": listed(result.adjusted), "tuned": tuned}


named = {"eaf": "share", "n": "people", "info": "quality"}
studies = [
    gwasrep.read_sumstats(["data/parts.chr1.tsv", "data/parts.chr2.tsv"]),
    gwasrep.read_sumstats(path=["data/lifted.chr1.tsv", "data/lifted.chr2.tsv"], columns=named),
]
studies[1]["pos"] -= 700
by_site = {name: study.set_index(["chrom", "pos"]) for name, study in zip("ab", studies, strict=True)}
p = 10 ** -pd.concat({name: study.neglog10p for name, study in by_site.items()}, axis=1).sort_index()
z = pd.concat({name: study.z for name, study in by_site.items()}, axis=1).sort_index()
rho = np.array([[1, 0.2], [0.2, 1]])
unknown = np.array([[1, np.nan], [np.nan, 1]])
complete = p.notna().all(axis=1)
pair = (p.a[complete], p.b[complete], p.index[complete].get_level_values("chrom"))

results = {
    "read_sumstats": [study.head(20).astype(object).where(study.notna(), None).to_dict("list") for study in studies],
    "attrs": [{key: study.attrs[key] for key in ("rows", "dropped", "columns", "warnings")} for study in studies],
    "known": described(gwasrep.replicate(p, 2, "adafilter_overlap", correlation=rho, signs=z)),
    "range": described(
        gwasrep.replicate(p, 2, "adafilter_overlap", 0.05, "fwer", correlation=(rho - 0.05, rho + 0.05))
    ),
    "unknown": described(gwasrep.replicate(p.to_numpy(), 2, "adafilter_overlap", correlation=unknown)),
    "same": {
        method: described(gwasrep.replicate(p, 2, method, correlation=rho, signs=z, direction="same"))
        for method in ("adafilter_overlap", "adafilter", "efilter_b", "cofilter")
    },
    "cfdr": listed(gwasrep.cfdr(*pair, correlation=0.2, signs=z[complete])),
}
print(json.dumps(results))
