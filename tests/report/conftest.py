import pytest

from tests.report.reading import STUDIES, TERMS
from tests.report.runs import gene_table, joined_table, simulated_run
from tests.support.browser import launched


@pytest.fixture(scope="module")
def browser():
    with launched() as running:
        yield running


@pytest.fixture(scope="module")
def variants():
    return joined_table(STUDIES, m=1200, peaks=4)


@pytest.fixture(scope="module")
def run(variants):
    return simulated_run(variants, rs=range(2, 6), genes=gene_table(variants), pathways=TERMS)
