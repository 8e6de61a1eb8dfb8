"""The case study's two configs against stand-in providers that serve the demo's simulated files."""

import gzip
import hashlib
import re
from urllib.parse import urlsplit

import yaml

from gwasrep.simulate.demo import write_demo
from gwasrep.sources.source import DEMO_FILES
from tests.support.files import REPO


def stand_in(providers, folder):
    """Serve the files, and give the text of config/config.yaml for them."""
    write_demo({name: folder / name for name in DEMO_FILES})
    made = {name: (folder / name).read_bytes() for name in DEMO_FILES}
    paper = yaml.safe_load((REPO / "config/config.yaml").read_text())
    providers.studies |= {
        "bbj-a-31": made["bbj.vcf.gz"],
        "ieu-b-4846": made["fgc.vcf.gz"],
        "ebi-a-GCST000759": made["eur2010.vcf.gz"],
    }
    files = {
        paper["studies"][3]["source"]: made["ukb.tsv.bgz"],
        paper["studies"][4]["source"]: made["glgc.tsv.gz"],
        paper["panel"]: gzip.compress(made["panel.tsv"]),
        paper["genes"]: gzip.compress(made["genes.gtf"]),
    }
    providers.files |= {urlsplit(url).path: content for url, content in files.items()}
    library = made["pathways.gmt"].decode()
    for number, term in enumerate(paper["table6"]["terms"], 1):
        library = library.replace(f"Simulated pathway {number}\t", f"{term}\t")
    providers.libraries["Reactome_Pathways_2024"] = library.encode()
    return redirected("config.yaml", providers, folder)


def redirected(config, providers, folder):
    """The text of a config with nothing changed but hosts and checksums."""
    checksum = hashlib.md5((folder / "ukb.tsv.bgz").read_bytes()).hexdigest()
    text = re.sub(r"md5:\w+", f"md5:{checksum}", (REPO / "config" / config).read_text())
    return re.sub(r"https://[^/\s]+", providers.url, text)


def ld_score_mirror(providers, folder):
    """The environment in which `reference:ld-eur` is the demo's LD scores."""
    providers.files["/all.l2.ldscore.gz"] = gzip.compress((folder / "ld_scores.tsv").read_bytes())
    table = folder / "references.tsv"
    table.write_text(f"name\tbuild\turl\tsha256\nld-eur\tany\t{providers.url}/all.l2.ldscore.gz\tNA\n")
    return {"GWASREP_REFERENCES": str(table)}
