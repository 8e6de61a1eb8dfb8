"""What the columns of a table of genes are called, in general and by the tools that write such tables.

The entries are patterns for `text.headers`, tried in order. The names that a GWAS has too come from layouts.yaml.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from gwasrep.sumstats.columns.header import NAMES, SYNONYMS
from gwasrep.text import headers


def _shared(*roles: str) -> str:
    return "|".join(f"(?:{entry})" for role in roles for entry in SYNONYMS[role])


def qualified(pattern: str) -> str:
    """With any words before and after it."""
    return f"(.+ )?({pattern})( .+)?"


SYMBOL = ["(gene_|hgnc_|mgi_)?symbols?", "(external_)?gene_(short_)?names?"]
GENE_ID = ["(ensembl_)?gene_(stable_)?ids?", "ensembl(_id)?|ensgene", "genes?", "entrez(_gene)?(_id)?"]
OTHER_ID = "(feature|probe(_set)?|transcript|target|protein|peptide|metabolite|cpg|peak|taxon|otu)s?(_(id|name))?"
ANY_ID = ["id", *GENE_ID, OTHER_ID, *SYMBOL, "names?"]
# What R, pandas and their readers call a first column that had no name.
ROW_NAMES = "|x|v1|1|unnamed 0|index|row(_names?)?|rn"

P = "(raw_|nominal_)?p(_val(ue)?s?)?(_(raw|nominal))?"
LOGGED_P = {"neglog10p": _shared("neglog10p"), "lnp": _shared("lnp")}
ADJUSTED = (
    r".*(\b(p_(val(ue)?)?_)?adj(ust(ed)?)?(_p(_val(ue)?s?)?)?\b|fdr|fwer|bonf|hochberg|benjamini|sidak|lfsr|corrected"
    r"|\b(e?bh|by|holm|corr|q|[qs]_val(ue)?s?)\b).*"
)
UNADJUSTED = r".*\b(un|non?)_(adj|corr).*"
P_OF_OTHER_TEST = qualified("p?het(ero.*|_?p.*)?|hwe|cochrans?|heidi|shapiro|levene")
# A p that is made from the other p-values in its row, as Seurat's max_pval and minimump_p_val are.
SUMMARY_P = qualified(
    "(max|min)(imum)?(_p(_val(ue)?)?)?|comb(ined)?|meta|pooled|overall|joint|fishers?|stouffer|tippett|wilkinsonp?"
    "|sum(log|z|p)|(logit|mean)p|acat|cauchy"
)

LOG_RATIO = "(avg_)?log_2?_(fold_changes?|fc|ratio)|l2?fc"
LOGGED_EFFECT = qualified(LOG_RATIO)
EFFECTS = {
    "beta": [LOG_RATIO, *SYNONYMS["beta"], "coef(ficient)?"],
    "fold_change": ["fold_change|fc"],
    "odds_ratio": SYNONYMS["odds_ratio"],
    "se": ["lfc_se|se_b", *SYNONYMS["se"]],
    "z": SYNONYMS["z"],
    "statistic": ["(test_)?stat(istic)?|t(_(stat|value))?"],
}
# Columns that can lie between 0 and 1, and whose names say that they hold no p.
NOT_P = "|".join(
    [
        *(qualified(entry) for entries in EFFECTS.values() for entry in entries if entry != "beta|b"),
        qualified(_shared("eaf", "info", "ci_lower", "ci_upper")),
        qualified("|".join([*NAMES["helpers"]["maf"], *NAMES["frequency"]["bare"]])),
        qualified("beta|pct|perc(ent)?|prop(ortion)?|rate|share|h_2|r_2|hsq|cor(relation)?|rho|.*auc|power|pip|pp|sd"),
        qualified("overlap"),
        ".*(freq|frq|frac|prob(abilit.*)?$|posterior|score|weight|mean|expr|varian|ratio|cpm|tpm|pkm).*",
    ]
)


@dataclass(frozen=True)
class Tool:
    """A tool's table is known by having all the columns of `when`. `columns` replaces the general names by role."""

    name: str
    when: Sequence[str]
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    signed_by_z: bool = False  # the test is of z, and the effect is a separate estimate that is often missing


TOOLS = (
    Tool("DESeq2", ["base_mean", "log_2_fold_change"]),
    Tool("edgeR", ["log_cpm", "log_fc.*"]),
    Tool("limma", ["ave_expr|adj_p_val", "log_fc|f"]),
    Tool("sleuth", ["target_id", "qval", "se_b|mean_obs"], {"id": ["target_id"]}),
    Tool("Cuffdiff", ["test_id", "locus", "test_stat"], {"id": ["test_id"]}),
    Tool("Scanpy", ["names", "pvals"], {"id": ["names"]}),
    # ZSTAT is the normal quantile of MAGMA's p. It is negative wherever p > 0.5, and says nothing of direction.
    Tool("MAGMA", ["gene", "nsnps", "zstat|nparam"], {"p": ["p", "p_multi", "p_joint"], "z": []}),
    # In these three, the other p-values and effects are those of a prediction model or of one SNP.
    Tool("S-PrediXcan", ["gene", "zscore", "pred_perf_r2|n_snps_used|var_g"], {"p": ["pvalue"]}, signed_by_z=True),
    Tool("FUSION", ["id", "twas_z", "twas_p"], {"p": ["twas_p"], "z": ["twas_z"]}, signed_by_z=True),
    Tool("SMR", ["probe_id", "p_smr"], {"id": ["probe_id"], "p": ["p_smr"], "beta": ["b_smr"], "se": ["se_smr"]}),
    Tool("MAST", ["primerid", "pr_chisq"], {"id": ["primerid"], "p": ["pr_chisq"]}),
    Tool("fastBAT", ["gene", "top_snp_pvalue"], {"p": ["pvalue"]}),
    # The effects in these two belong to another test than p: that of the burden, or of the gene's best variant.
    Tool("SAIGE-GENE", ["region", "pvalue_skat"], {"id": ["region"], "p": ["pvalue"], "beta": [], "se": []}),
    Tool(
        "tensorQTL (genes)",
        ["phenotype_id|gene_id", "beta_shape_1", "pval_beta"],
        {"id": ["phenotype_id", "gene_id"], "p": ["pval_beta"], "beta": [], "se": []},
    ),
)
ANY_TABLE = Tool("table", [])


def tool_of(names: Sequence[str]) -> Tool:
    return next(tool for tool in (*TOOLS, ANY_TABLE) if all(headers.matching(names, [name]) for name in tool.when))
