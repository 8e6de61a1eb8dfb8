"""The case study's rules on simulated files of about the real size. Each rule's resources come from this.

It runs from scratch under the paper's config, under revisited.yaml, and with the overlap test and LD scores added.
"""

from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
import yaml

from gwasrep.simulate.demo import CORRELATION
from gwasrep.simulate.ld import BLOCK, Genome
from tests.benchmarks import inputs
from tests.benchmarks.measure import Figure, rule_figures, workflow_usage
from tests.support.files import REPO
from tests.support.workflow import save

# The layout, the rows, and one in how many is on the panel.
STUDIES = {
    "GLGC": ("glgc", 47_000_000, 40),
    "UKB": ("pan_ukb", 29_000_000, 25),
    "FGC": ("vcf", 10_000_000, 9),
    "BBJ": ("vcf", 6_500_000, 6),
    "EUR2010": ("vcf", 2_500_000, 3),
}


def panel_studies():
    """Each study's z-scores on the panel, with the demo's overlaps and 500 loci, and the LD scores."""
    rng = np.random.default_rng(0)
    genome = Genome.draw(inputs.PANEL // BLOCK, rng)
    sizes = np.outer(4 + rng.exponential(6, 500), np.sqrt([0.17, 0.14, 0.23, 1, 3.9]))
    z = genome.means(genome.causal_places(len(sizes), rng), sizes) + genome.noise(CORRELATION, rng)
    return dict(zip(("BBJ", "FGC", "EUR2010", "UKB", "GLGC"), z.T, strict=True)), genome.ld_scores()


def write_ld_scores(folder, l2):
    """In a file for each chromosome, as LDSC's are."""
    panel = pd.read_csv(folder / "panel.gz", sep="\t").rename(columns={"#CHROM": "CHR", "rsid": "SNP", "POS": "BP"})
    numbers = np.random.default_rng(0).gamma(2, 10, (2, len(panel)))
    scores = panel[["CHR", "SNP", "BP"]].assign(CM=numbers[0], MAF=numbers[1] % 0.5, L2=l2)
    (folder / "ld").mkdir()
    for chrom, table in scores.groupby("CHR"):
        table.to_csv(
            folder / f"ld/{chrom}.l2.ldscore.gz", sep="\t", index=False, float_format="%.12g",
            compression={"method": "gzip", "compresslevel": 1},
        )  # fmt: skip
    return "ld/*.l2.ldscore.gz"


def on_simulated_files(name, files):
    """One of the case study's configs. `files` replaces its panel, genes, pathways and LD scores."""
    config = yaml.safe_load((REPO / "config" / name).read_text())
    for study in config["studies"]:
        study["source"] = f"{study['name']}.gz"
        study.pop("checksum", None)
    config.pop("table6", None)  # the simulated pathways have other names
    return config | {key: file for key, file in files.items() if key in config} | {"simulated": True}


def run(folder):
    z, l2 = panel_studies()
    with ProcessPoolExecutor(2) as pool:
        jobs = [
            pool.submit(inputs.write, folder / f"{name}.gz", *shape, seed=seed, panel_z=z[name])
            for seed, (name, shape) in enumerate(STUDIES.items())
        ]
        files = {"panel": inputs.write_panel(folder / "panel.gz").name, "ld_scores": write_ld_scores(folder, l2)}
        yield Figure("GB of studies", sum(job.result().stat().st_size for job in jobs) / 1e9)
    files |= inputs.write_annotation(folder)
    paper = on_simulated_files("config.yaml", files)
    used = workflow_usage(folder, "--configfile", save(folder, paper))
    yield Figure("minutes on 2 cores", used.seconds / 60)
    yield Figure("peak GB, all jobs at once", used.total_gb)
    yield from rule_figures(folder / "results" / paper["name"])
    again = workflow_usage(folder, "--configfile", save(folder, paper)).seconds
    yield Figure(f"with nothing to do ({again:.1f} s) / the first run", again / used.seconds, at_most=0.1)

    added = {
        "name": "with_overlap",
        "methods": [*paper["methods"], "adafilter_overlap"],
        "ld_scores": files["ld_scores"],
    }
    others = {
        "revisited.yaml": on_simulated_files("revisited.yaml", files),
        "with the overlap test and LD scores": paper | added,
    }
    for what, config in others.items():
        more = workflow_usage(folder, "--configfile", save(folder, config))
        yield Figure(f"{what} / the paper's config", more.seconds / used.seconds, at_most=1.5)
        for figure in rule_figures(folder / "results" / config["name"]):
            if figure.what.startswith(("subtract:", "overlap:", "replicate:", "calibrate:")):
                yield Figure(f"  {figure.what}", figure.value)
