import pytest
import yaml

from gwasrep import InputError
from gwasrep.config.document import read_document
from gwasrep.config.plan import load_plan
from gwasrep.config.schema import load_schema
from gwasrep.stats.types import AUTHORS_KAPPAS
from gwasrep.sumstats.columns.layouts import USER_ROLES
from tests.support.files import REPO, tsv

BASE = "name: x\nstudies:\n  - {name: a, source: a.tsv}\n  - {name: b, source: b.tsv}\n"


@pytest.fixture
def load(tmp_path):
    for name in ("a.tsv", "b.tsv", "{b}"):
        (tmp_path / name).touch()
    (tmp_path / "link.tsv").symlink_to("a.tsv")

    def load(text, encoding="utf-8", **overrides):
        (tmp_path / "c.yaml").write_bytes(text.encode(encoding))
        read_document(tmp_path / "c.yaml")  # as `gwasrep run` does, before Snakemake reads it in YAML's own way
        return load_plan(yaml.safe_load(text) | overrides, [tmp_path / "c.yaml"])

    return load


def test_a_users_config_gets_the_defaults_and_nothing_of_the_papers(load):
    plan = load(BASE + "panel:\n")
    wanted = {
        "r": [2],
        "alpha": 0.01,
        "error": "fdr",
        "methods": ["adafilter", "efilter_b", "bonferroni"],
        "missing": "drop",
    }
    assert {key: plan.redacted[key] for key in wanted} == wanted
    assert not plan.references and "kappa" not in plan.redacted
    assert plan.redacted["table6"] == {"r": 2} and not plan.is_paper


def test_the_papers_config(load):
    plan = load_plan({})
    assert plan.is_paper and tuple(plan.redacted["kappa"]) == AUTHORS_KAPPAS
    assert plan.redacted["table6"]["terms"] == tsv(REPO / "resources/published/table6.tsv").pathway.tolist()
    assert load("replicates: 50").is_paper and not load_plan({"alpha": 0.05}).is_paper


@pytest.mark.parametrize("name", ["2010", "no", "007", "2010.10", "1e5", "Zürich <2>"])
def test_a_name_stays_as_it_was_written(load, name):
    assert load(BASE.replace("name: a", f"name: {name}")).settings.studies[0].name == name


def test_forgiving_spellings(load):
    config = load(
        (BASE + "alpha: 5e-2\nr: 2\nkappa: '0.1'\nerror: FWER\nmethods: simes\n").replace("\n", "\r\n"), "utf-8-sig"
    ).redacted
    assert [config[key] for key in ("alpha", "r", "kappa", "error", "methods")] == [0.05, [2], [0.1], "fwer", ["simes"]]
    assert load(BASE, error="pfer", alpha=2).redacted["alpha"] == 2


def test_one_file_may_hold_two_studies_in_different_columns(load):
    assert len(load(BASE.replace("b.tsv", "a.tsv, columns: {p: P2}")).studies) == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BASE + "alhpa: 0.1", "Unknown key 'alhpa'. Did you mean 'alpha'?"),
        (BASE.replace("source: a", "sorce: a"), "Unknown key 'studies[0].sorce'. Did you mean 'source'?"),
        (BASE.replace("a.tsv", "a.tsv, columns: {pos_: x}"), "Did you mean 'pos'?"),
        (BASE.replace("name: x\n", ""), "The key 'name' is missing"),
        (BASE.replace("name: x", "name: ../x"), "'name' is '../x'. It must be a name"),
        (BASE.replace("name: x", "name: simulations"), "Choose another"),
        (BASE.replace("name: a", "name: a/b"), "'studies[0].name' is 'a/b'. It must be a name that is safe in a path"),
        (BASE.replace("name: b", "name: a"), "two studies are named 'a'"),
        (BASE.replace("b.tsv", "link.tsv"), "a and b are the same file"),
        (BASE.rpartition("  - ")[0], "'studies' has 1 entry. It must be a list of two or more"),
        (BASE.replace("b.tsv", "c.tsv"), "'studies[1].source' is 'c.tsv', but there is no file"),
        (BASE.replace("b.tsv", "'ftp://x.org/b'"), "address with ftp://"),
        (BASE.replace("b.tsv", "'https://'"), "not a valid URL"),
        (BASE.replace("b.tsv", "'opengwas:'"), "Write it like opengwas:bbj-a-31"),
        (BASE.replace("b.tsv", "b.tsv, checksum: 'md5:12'"), "'studies[1].checksum'"),
        (BASE + "r: [2, 3]", "'r' has 3, but there are 2 studies"),
        (BASE + "r: [1]", "'r[0]' is 1"),
        (BASE + "panel: '{b}'", "takes braces for wildcards"),
        (BASE + "alpha: 5", "'alpha' is 5. For fdr it must be between 0 and 1"),
        (BASE + "alpha: 0", "'alpha' is 0"),
        (BASE + "alpha: 0,05", "'alpha' is '0,05'. It must be a number"),
        (BASE + "alpha: nan", "'alpha' is 'nan'"),
        (BASE + "kappa: [0.1, 1]", "'kappa[1]' is 1"),
        (BASE + "methods: [efilterb]", "Did you mean 'efilter_b'?"),
        (BASE + "methods: [cofilter]\nerror: fwer", "cofilter does not control fwer"),
        (BASE + "methods: [parfilter]\nmissing: keep", "parfilter cannot take missing"),
        (BASE + "table6: {r: 3}", "'table6.r' is 3, which is not tested"),
        (BASE + "pathways: a.tsv", "'pathways' needs 'genes'"),
        (BASE + "genes: a.tsv\npathways: a.tsv\nenrichment: enrichr", "must be enrichr:<library>"),
        (BASE + "panel: opengwas:x", "OpenGWAS only has studies"),
        (BASE + "cfdr: {principal: a, conditional: bb}", "'bb', which is not a study. Did you mean 'b'?"),
        (BASE + "cfdr: {principal: a, conditional: a}", "its own covariate"),
        (BASE + "hosts: {opengwas: 'https://opengwas.io.example.org'}", "because the token is sent there"),
        (BASE + "alpha: 0.1\nalpha: 0.2", "line 6: the key 'alpha' is given twice"),
        (BASE + "\tr: 2", "line 5: not valid YAML"),
        ("just words", "at least name and studies"),
    ],
)
def test_a_mistake_names_the_key_and_the_fix(load, text, message):
    with pytest.raises(InputError) as caught:
        load(text)
    assert message in str(caught.value) and "c.yaml" in str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
def test_other_encodings_are_named(load, encoding):
    with pytest.raises(InputError, match="Save it as UTF-8"):
        load(BASE + "# Zürich", encoding)


def test_the_schema_and_its_manual_cover_every_key():
    keys = load_schema()["properties"]
    assert set(keys["studies"]["items"]["properties"]["columns"]["properties"]) == set(USER_ROLES)
    manual = (REPO / "config/README.md").read_text()
    assert [key for key in [*keys, *USER_ROLES] if f"`{key}`" not in manual] == []


@pytest.mark.parametrize(
    ("source", "simulated"),
    [("demo:bbj.vcf.gz", True), ("resources/demo/bbj.vcf.gz", True), ("resources/demo/mine.gz", False)],
)
def test_a_run_on_a_file_of_the_demo_is_labelled_as_simulated(load, tmp_path, source, simulated):
    (tmp_path / "resources/demo").mkdir(parents=True)
    (tmp_path / source).touch()
    assert load(BASE.replace("b.tsv", f"'{source}'")).redacted["simulated"] is simulated
