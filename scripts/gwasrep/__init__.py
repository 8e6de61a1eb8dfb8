"""Find the variants that replicate in at least r of n GWAS that share participants.

The names in ``__all__`` are the whole public API. Every submodule is private to the workflow.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from gwasrep.errors import InputError

if TYPE_CHECKING:
    from gwasrep.api.cfdr import cfdr
    from gwasrep.api.enrich import enrich
    from gwasrep.api.map_genes import map_genes
    from gwasrep.api.read_sumstats import read_sumstats
    from gwasrep.api.replicate import replicate
    from gwasrep.api.replicate_studies import replicate_studies

__version__ = "0.3.0"
__all__ = ["InputError", "cfdr", "enrich", "map_genes", "read_sumstats", "replicate", "replicate_studies"]


def __getattr__(name: str) -> object:
    """Each function is imported on first use, so that `gwasrep --help` and each job pay only for what they need."""
    if name not in __all__:
        raise AttributeError(f"module 'gwasrep' has no attribute {name!r}")
    return getattr(import_module(f"gwasrep.api.{name}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
