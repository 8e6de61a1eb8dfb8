"""What a schema cannot check: how keys bear on each other, and whether sources make sense."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from urllib.parse import urlsplit

from gwasrep.config.document import Document
from gwasrep.config.settings import Region
from gwasrep.errors import suggest
from gwasrep.sources.references import NAMES
from gwasrep.sources.source import DEMO_FILES, Source
from gwasrep.stats.methods import why_unsuitable

RESERVED_NAMES = ("simulations", "overlap_study")  # the simulation targets' folders in results/
_NEED_VARIANTS = ("panel", "genes", "build", "chain", "ld_scores", "filters", "cfdr")


def faults(config: Document) -> Iterator[str]:
    names = [study["name"] for study in config["studies"]]
    if (name := config["name"].lower()) in RESERVED_NAMES:
        yield f"'name' is '{name}', but results/{name}/ is for the target of that name. Choose another."
    for i, name in enumerate(names):
        if name in names[:i]:
            yield f"'studies[{i}].name': two studies are named '{name}'. Give each its own name."
    if max(config["r"]) > len(names):
        yield f"'r' has {max(config['r'])}, but there are {len(names)} studies. Use values from 2 to {len(names)}."
    if config["alpha"] >= 1 and config["error"] != "pfer":
        yield f"'alpha' is {config['alpha']:g}. For {config['error']} it must be between 0 and 1, such as 0.01."
    for method in config["methods"]:
        if reason := why_unsuitable(method, config["error"], missing=config["missing"] == "keep"):
            yield f"'methods': {reason}"
    if config["table6"]["r"] not in config["r"]:
        yield f"'table6.r' is {config['table6']['r']}, which is not tested. Choose one of r: {config['r']}."
    yield from _feature_faults(config)
    yield from _overlap_faults(config, names)
    yield from _contains_faults(config, names)
    yield from _species_faults(config)
    for region in map(Region.parse, config.get("filters", {}).get("exclude", ())):
        if region.start > region.end:
            yield f"'filters.exclude' has {region}, which ends before it starts. Write the smaller position first."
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


def _feature_faults(config: Document) -> Iterator[str]:
    features = config["features"]
    if features == "variants":
        for key in ("pathways", "symbols"):
            if key in config and "genes" not in config:
                yield f"'{key}' needs 'genes', to get from variants to genes. Add 'genes', or remove '{key}'."
        return
    if any("build" in study for study in config["studies"]):
        yield f"A study has a 'build', but with `features: {features}` rows have no positions. Remove it."
    for key in _NEED_VARIANTS:
        if key in config:
            yield f"'{key}' is for variants, and 'features' is '{features}'. Remove '{key}'."
    for key in ("pathways", "symbols") if features == "other" else ():
        if key in config:
            yield f"'{key}' needs genes, and 'features' is 'other'. Use `features: genes`, or remove '{key}'."


def _overlap_faults(config: Document, names: list[str]) -> Iterator[str]:
    pairs = [sorted(pair["studies"]) for pair in config.get("overlap", ())]
    for i, pair in enumerate(pairs):
        for name in pair:
            if name not in names:
                yield f"'overlap[{i}].studies' names '{name}', which is not a study. {suggest(name, names)}"
        if pair in pairs[:i]:
            yield f"'overlap' gives {pair[0]} and {pair[1]} twice. Keep one entry."


def _contains_faults(config: Document, names: list[str]) -> Iterator[str]:
    wholes = [study["name"] for study in config["studies"] if study.get("contains")]
    for i, study in enumerate(config["studies"]):
        key, whole = f"'studies[{i}].contains'", study["name"]
        for part in study.get("contains", ()):
            if part not in names:
                others = [name for name in names if name != whole]
                yield f"{key} names '{part}', which is not a study. {suggest(part, others)}"
            elif part == whole:
                yield f"{key} names {whole} itself. List only the other studies that it contains."
            elif part in wholes:
                yield (
                    f"{key} names {part}, which has `contains` too, and a whole cannot be a part. Leave one of the "
                    "nested studies out of the run."
                )


def _species_faults(config: Document) -> Iterator[str]:
    if config["species"] == "human":
        return
    if "build" in config or any("build" in study for study in config["studies"]):
        yield "'build' names a human genome build, and 'species' is 'other'. Remove 'build'."
    for key in NAMES:
        given = config.get(key, [])
        if any(text.lower().startswith("reference:") for text in ([given] if isinstance(given, str) else given)):
            yield f"'{key}' is a reference for humans, and 'species' is 'other'. Give a file for your species."


def repeated_files(config: Document, sources: Mapping[str, Sequence[Source]]) -> Iterator[str]:
    """One file can serve as two studies only if they take different columns or rows from it."""
    owners: dict[tuple[Path, str], str] = {}
    for i, study in enumerate(config["studies"]):
        name, key = study["name"], f"studies[{i}].source"
        if "checksum" in study and len(sources[name]) > 1:
            yield f"'studies[{i}].checksum' is for one file, and {name} has {len(sources[name])}. Remove it."
        for source in sources[name]:
            use = (Path(source.path).resolve(), repr([sorted(study.get(k, {}).items()) for k in ("columns", "where")]))
            if owners.get(use) == name:
                yield f"'{key}' has {source} twice. Give each file once."
            elif use in owners:
                yield f"'{key}': {owners[use]} and {name} are the same file, {source}. Remove one of them."
            owners[use] = name


def source_fault(key: str, source: Source) -> str | None:
    if source.kind == "reference" and source.name not in NAMES.get(key, ()):
        offered = " or ".join(f"reference:{name}" for name in NAMES.get(key, ()))
        return f"'{key}' is {source}, which is no reference for it. Give {offered and f'{offered}, '}a path or a URL."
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
