"""Made-up studies with known truth, and the real ones."""

import numpy as np
import pandas as pd
from scipy import stats

from tests.support.workflow import studies

ANCESTRIES = ("AFR", "EAS", "EUR", "HIS", "SAS")


def frames(z):
    """One study for each column of z, on two chromosomes with variants 1 Mb apart."""
    rows = np.arange(len(z))
    shared = {
        "SNP": [f"rs{i + 1}" for i in rows],
        "CHR": 1 + rows % 2,
        "BP": 1 + rows // 2 * 10**6 % (2 * 10**9) + rows // 4000,
        "A1": "A",
        "A2": "G",
    }
    return [pd.DataFrame(shared | {"Z": column, "P": 2 * stats.norm.sf(np.abs(column))}) for column in z.T]


def saved(folder, tables, names="abcde"):
    """The `studies` of a config."""
    for i, table in enumerate(tables):
        table.to_csv(folder / f"étude {i}.tsv", sep="\t", index=False)
    return studies(**{names[i]: f"étude {i}.tsv" for i in range(len(tables))})


def real_config(data):
    return {
        "name": "real",
        "studies": studies(**{name: data / f"gwas/glgc-ancestries/ldl_{name}.tsv.gz" for name in ANCESTRIES}),
        "panel": str(data / "annotation/hapmap3_db150_hg19.snplist.gz"),
        "genes": str(data / "annotation/ensembl_grch37_genes.tsv.gz"),
        "pathways": str(data / "annotation/Reactome_Pathways_2024.gmt.gz"),
    }
