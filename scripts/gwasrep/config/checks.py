"""What a schema cannot check: how keys bear on each other, and whether sources make sense."""

import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import urlsplit

from gwasrep.errors import suggest
from gwasrep.sources.source import DEMO_FILES, Source
from gwasrep.stats.methods import refusal


def faults(config: dict[str, Any]) -> Iterator[str]:
    names = [study["name"] for study in config["studies"]]
    if config["name"].lower() == "simulations":
        yield "'name' is 'simulations', but results/simulations/ is for the paper's simulations. Choose another."
    for i, name in enumerate(names):
        if name in names[:i]:
            yield f"'studies[{i}].name': two studies are named '{name}'. Give each its own name."
    if max(config["r"]) > len(names):
        yield f"'r' has {max(config['r'])}, but there are {len(names)} studies. Use values from 2 to {len(names)}."
    if config["alpha"] >= 1 and config["error"] != "pfer":
        yield f"'alpha' is {config['alpha']:g}. For {config['error']} it must be between 0 and 1, such as 0.01."
    for method in config["methods"]:
        if reason := refusal(method, config["error"], missing=config["missing"] == "keep"):
            yield f"'methods': {reason}"
    if config["table6"]["r"] not in config["r"]:
        yield f"'table6.r' is {config['table6']['r']}, which is not tested. Choose one of r: {config['r']}."
    for key in ("pathways", "symbols"):
        if key in config and "genes" not in config:
            yield f"'{key}' needs 'genes', to get from variants to genes. Add 'genes', or remove '{key}'."
    if config["enrichment"] == "enrichr" and not config.get("pathways", "").startswith("enrichr:"):
        yield "'enrichment' is 'enrichr', so 'pathways' must be enrichr:<library>. For a GMT file, use 'local'."
    if cfdr := config.get("cfdr"):
        for name in [cfdr["principal"], *cfdr["conditional"]]:
            if name not in names:
                yield f"'cfdr' names '{name}', which is not a study. {suggest(name, names)}"
        if cfdr["principal"] in cfdr["conditional"]:
            yield "'cfdr.conditional' holds the principal study. Remove it: a study cannot be its own covariate."
        if "alpha" not in cfdr:
            yield "The key 'cfdr.alpha' is missing. Add an FDR level, as 'alpha' here is not one."


def source_fault(key: str, source: Source) -> str | None:
    if source.kind == "opengwas" and not key.startswith("studies"):
        return f"'{key}' is {source}, but OpenGWAS only has studies. Give a path or a URL."
    if source.kind == "enrichr" and key != "pathways":
        return f"'{key}' is {source}, but Enrichr only has pathways. Give a path or a URL."
    if source.kind in ("opengwas", "enrichr") and not re.fullmatch(r"[\w().+-]+", source.name):
        return f"'{key}' is '{source}'. Write it like opengwas:bbj-a-31 or enrichr:Reactome_Pathways_2024."
    if source.kind == "demo" and source.name not in DEMO_FILES:
        return f"'{key}' is {source}, which the demo does not make. {suggest(source.name, DEMO_FILES)}"
    if source.kind == "path" and (scheme := re.match(r"(\w{2,})://", source.name)):
        return f"'{key}' is an address with {scheme[0]}. Give a path, an http(s) URL or opengwas:<id>."
    if source.kind == "url" and not _has_host(source.name):
        return f"'{key}' is not a valid URL. Write it like https://example.org/study.tsv.gz."
    return None


def _has_host(url: str) -> bool:
    try:
        return bool(urlsplit(url).hostname) and urlsplit(url).port != 0
    except ValueError:
        return False
