"""The names of the simulations' jobs and figures. The Snakefile imports this module, so it must not import numpy."""

# One job each. The text's Scenario 5 and the AdaFilter paper's table are extras, with files of their own.
PAPER_GROUPS = ("1", "2", "3", "4", "5", "figure1")
GROUPS = (*PAPER_GROUPS, "5-text", "adafilter")

FIGURES = (1, *range(3, 16))  # Figure 2 is a drawing

# The overlap study has one job for each kind of noise and each share of replicating variants, and one for each of the
# e-Filter paper's scenarios that it repeats.
OVERLAP_SWEEPS = {
    f"{noise}-{share:g}": (noise, share) for noise in ("ld", "independent") for share in (0.0, 0.001, 0.01)
}
OVERLAP_SCENARIOS = ("1", "2", "4")
OVERLAP_GROUPS = (*OVERLAP_SCENARIOS, *OVERLAP_SWEEPS)
LOCUS_GROUPS = {f"loci-{effects}": effects for effects in ("none", "strong", "weak")}  # and one for each of these
OVERLAP_FIGURES = {
    "overview": "Overview",
    "independent": "Independent variants",
    "ld": "LD and estimated correlations",
    "wrong_correlation": "Wrong correlations",
    "scenarios": "Scenarios 1, 2 and 4",
    "loci": "Loci",
}
